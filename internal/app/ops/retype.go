package ops

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/schema"
)

// RetypeTargets are the other types that a record could have.
func RetypeTargets(s *session.Session, types schema.Types, r client.Record) schema.Types {
	current := r.TypeIn(types)
	return slices.DeleteFunc(slices.Clone(types), func(target *schema.Type) bool {
		return target.Name == r.Type || target.System && target.Conventions == nil || !canBecome(s, current, target)
	})
}

func canBecome(s *session.Session, current, target *schema.Type) bool {
	if _, isFree := s.Online().Repository.(client.Retyper); isFree {
		return true
	}
	return target.Conventions != nil && target.Family.Name == current.Family.Name
}

// RetypeWarning says what else may happen when a record is saved as another type, or gives "".
func RetypeWarning(ctx context.Context, s *session.Session, base client.Record, target *schema.Type) (string, error) {
	if warner, warns := s.Repository.(client.RetypeWarner); warns && base.Type != target.Name {
		return warner.RetypeWarning(ctx, base.Type)
	}
	return "", nil
}

// Retype gives a record's content as another type would hold it. Only a type with conventions may drop values.
func Retype(s *session.Session, r client.Record, current, target *schema.Type) (*record.Node, error) {
	if !canBecome(s, current, target) {
		return nil, hint.With(session.Usagef("%s cannot become a %s, which is a type of other records", r.ID, target.Name),
			"%s shows which belong together", hint.Command("types"))
	}
	if target.Conventions == nil {
		return r.Content, nil
	}
	return target.Conventions.Convert(r.Content), nil
}
