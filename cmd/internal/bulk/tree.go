package bulk

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/jobs"
	"kartotek/cmd/internal/listing"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/hierarchy"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

type treeLine struct {
	ID     string `json:"id"`
	Type   string `json:"type"`
	Parent string `json:"parent"`
	Depth  int    `json:"depth"`
	Code   string `json:"code"`
	Title  string `json:"title"`
	Level  string `json:"level,omitempty"`
}

func newTreeCommand(env *cli.Env) *cobra.Command {
	var (
		depth  int
		asJSON bool
	)
	command := &cobra.Command{
		Use: "tree [ID]", Short: "Print records under their parents, in the order of their reference codes", Args: cli.Takes(0, 1),
		Long:    "Print a record and all its parts, indented, in the order of their reference codes. Without an id, print every tree.",
		Example: "  kartotek tree --depth 1\n  kartotek tree place/1 --json",
	}
	command.RunE = env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
		if !command.Flags().Changed("depth") {
			depth = hierarchy.AllLevels
		} else if depth < 0 {
			return cli.Usagef("--depth must be 0 or more; leave it out for all levels")
		}
		types, err := s.Repository.Types(ctx)
		if err != nil {
			return err
		}
		reader := hierarchy.NewReader(s, types)
		tops, err := topsOf(ctx, env.Streams, reader, listing.ResolveAll(s, args))
		if err != nil {
			return err
		}
		return reader.Walk(ctx, tops, depth, func(n *hierarchy.Node, depth int) error {
			if asJSON {
				env.PrintJSON(treeLine{n.ID, n.Type, n.Parent, depth, n.Code, n.Title, n.Level()})
			} else {
				env.Print(strings.Repeat("  ", depth) + n.Name() + "  (" + text.If(n.Level() != "", n.Level()+", ") + n.ID + ")")
			}
			return env.OutputErr
		})
	})
	command.Flags().IntVar(&depth, "depth", 0, "go no more than `N` levels down")
	cli.JSONFlag(command, &asJSON)
	return command
}

func topsOf(ctx context.Context, console *cli.Streams, reader *hierarchy.Reader, ids []string) ([]*hierarchy.Node, error) {
	if len(ids) == 0 {
		return reader.Roots(ctx)
	}
	path, err := reader.PathTo(ctx, ids[0])
	if err != nil {
		return nil, err
	}
	if path.IsCycle {
		console.Tell("warning: %s is part of itself; %s shows the cycle", path.Nodes[0].ID, hint.Command("check %s", path.Nodes[0].ID))
	}
	return []*hierarchy.Node{path.Last()}, nil
}

type moving struct {
	listing.Selection
	jobs.Options
	to    string
	toTop bool
}

func newMoveCommand(env *cli.Env) *cobra.Command {
	var m moving
	command := &cobra.Command{
		Use: "move [ID]...", Short: "Put records under another parent (preview unless you add --apply)",
		Long: "Put records under another parent, or at the top. Their parts go with them, and reference codes stay as they are.\n" +
			"Select records by id, or with --query and --type. Nothing is saved until you add --apply. `kartotek undo` reverses the whole run.",
		Example: "  kartotek move place/2 place/3 --to place/1 --apply\n  kartotek move place/2 --top",
		RunE: env.InSession(func(ctx context.Context, s *session.Session, args []string) error {
			return m.move(ctx, env.Streams, s, args)
		}),
	}
	command.Flags().StringVar(&m.to, "to", "", "the `ID` of the new parent")
	command.Flags().BoolVar(&m.toTop, "top", false, "leave the records without a parent")
	m.Selection.AddTo(command)
	m.Options.AddTo(command)
	command.Flags().SortFlags = false
	return command
}

func (m moving) move(ctx context.Context, console *cli.Streams, s *session.Session, ids []string) error {
	switch {
	case (m.to != "") == m.toTop:
		return cli.Usagef("say where to, with either --to ID or --top")
	case len(ids)+len(m.Types)+len(m.Filters) == 0 && cmp.Or(m.IDsFile, m.Query) == "":
		return cli.Usagef("say which records to move, by their ids or with --query or --type")
	}
	engine, selection, err := m.Open(ctx, console, s, ids)
	if err != nil {
		return err
	}
	var parent, title string
	if !m.toTop {
		r, err := engine.Get(ctx, s.Resolve(m.to))
		if err != nil {
			return err
		}
		parent, title = r.ID, r.TypeIn(engine.Types).Title(r.Content)
	}
	asked := selection
	asked.IDs, asked.Except = sortedOnce(selection.IDs), sortedOnce(selection.Except)
	fingerprint := jobs.FingerprintOf(struct {
		Parent    string
		Selection bulk.Selection
		Force     bool
	}{parent, asked, m.Force})
	run := store.Run{Summary: hierarchy.MoveSummary(parent, title), Fingerprint: fingerprint}
	return jobs.Run(ctx, console, engine, run, hierarchy.ProposeMove(engine, selection, parent, m.Force), m.Options)
}
