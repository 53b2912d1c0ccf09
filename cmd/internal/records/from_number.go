package records

import (
	"cmp"
	"context"
	"slices"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/saving"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/fill"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/biblio"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui"
)

// isNumber lets a record whose id starts with doi: or isbn: still be copied.
func isNumber(ctx context.Context, env *cli.Env, from copyFlags, target *session.Session) bool {
	switch {
	case !fill.IsNumber(from.id):
		return false
	case from.with != "":
		return true
	case from.profile != "":
		libraries, _ := env.Workspace.Sources(biblio.ISBN) // opening the profile tells what is wrong
		return slices.Contains(fill.NamesOf(libraries), from.profile)
	}
	_, err := target.Get(ctx, from.id)
	return err != nil
}

// startFromNumber leaves the look-up to the workbench, where the user can choose. A dry run takes the first hit.
func startFromNumber(ctx context.Context, env *cli.Env, start tui.Start, from copyFlags, dryRun bool) (_ tui.Start, err error) {
	start.Number, start.With = from.id, cmp.Or(from.with, from.profile)
	number, err := fill.ParseNumber(from.id)
	if err == nil && from.mapping != "" {
		start.Mapping, err = saving.ReadMapping(env.Streams, from.mapping)
	}
	if err != nil || !dryRun {
		return start, err
	}
	sources, err := env.Workspace.Sources(number.Scheme)
	if err != nil {
		return start, err
	}
	source := cmp.Or(start.With, fill.Usual(ctx, start.Session, sources, number.Scheme))
	if source == "" {
		return start, cli.Usagef("say whom to ask for %s, with --with %s", fill.Words(number), text.Either(fill.NamesOf(sources)))
	}
	hits, err := fill.Find(ctx, start.Session, env.Workspace, source, number)
	switch {
	case err != nil:
		return start, err
	case len(hits) == 0:
		return start, client.Errorf(client.ErrNotFound, "%s has nothing for %s; --with asks another", source, fill.Words(number))
	case len(hits) > 1:
		env.Tell("%s has %d records for it; this is the first, and without --dry-run you choose", source, len(hits))
	}
	start.Copy = &ops.Copy{Source: crosswalk.Described(hits[0]), Mapping: start.Mapping}
	return start, nil
}

// previewFilled links to the people and places that are there, and lists the others.
func previewFilled(ctx context.Context, console *cli.Streams, start tui.Start, types schema.Types, recordType *schema.Type) error {
	if number, err := fill.ParseNumber(start.Number); err == nil {
		holders, _ := fill.Holders(ctx, start.Session, recordType, number, "") // it is only a warning
		for _, holder := range holders {
			console.Tell("warning: %s has %s already", schema.NameLink(holder.Definition.Title(holder.Content), holder.ID), fill.Words(number))
		}
	}
	filling, err := fill.Prepare(ctx, start.Session, types, recordType, start.Copy)
	if err != nil {
		return err
	}
	filling.LeaveMissingOut()
	result := filling.Result()
	return printCopy(console, result.Content, result.Leftovers)
}
