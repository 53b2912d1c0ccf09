package listing

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/session"
	"kartotek/internal/condition"
	"kartotek/schema"
)

const WhereHelp = "A condition is one of " + condition.Forms + ". A field is a path, a label, _modified, _created, _modifiedBy or _createdBy."

func WhereFlag(command *cobra.Command, where *[]string) {
	command.Flags().StringArrayVar(where, "where", nil, "include only records for which `CONDITION` is true, such as 'year<1900' or isbn= (can be repeated)")
}

// CheckConditions says if the conditions will take time.
func CheckConditions(ctx context.Context, console *cli.Streams, s *session.Session, types schema.Types, query client.Query) (client.Query, error) {
	query, err := s.CheckConditions(ctx, types, query)
	_, others := condition.Indexed(s.Repository, query.Where)
	if _, tests := s.Repository.(client.ConditionTester); err == nil && !tests && len(others) > 0 {
		console.Tell("The conditions are tested here, on each record that the repository cannot rule out")
	}
	return query, err
}
