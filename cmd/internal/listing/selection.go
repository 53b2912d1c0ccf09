package listing

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
)

const SelectionHelp = "Select records by id, or with --query and --type. If you specify none of these, all records are selected."

// Selection is how a command is told which records to work on.
type Selection struct {
	Query, IDsFile, prefix      string
	Types, Skip, Filters, Where []string
	Raw, mine                   bool
	slice                       client.Slice
	parallel                    int
}

func (o *Selection) AddTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVarP(&o.Query, "query", "q", "", "select all records that match a search for `WORDS`")
	flags.StringArrayVarP(&o.Types, "type", "t", nil, "include only records of this `TYPE` (can be repeated)")
	flags.StringArrayVar(&o.Filters, "filter", nil, "include only records that match `FILTER`, as printed by search --facet (can be repeated)")
	flags.BoolVar(&o.Raw, "raw", false, "treat the query as the server's own syntax")
	flags.StringVar(&o.IDsFile, "ids", "", "read record ids from `FILE`, one per line (- for standard input)")
	flags.StringArrayVar(&o.Skip, "skip", nil, "skip the record with this `ID` (can be repeated)")
	MineFlag(command, &o.mine)
	cli.ParallelFlag(command, &o.parallel)
}

// AddSliceTo is for commands that only read, and so work on an OAI-PMH provider too.
func (o *Selection) AddSliceTo(command *cobra.Command) {
	o.AddTo(command)
	WhereFlag(command, &o.Where)
	flags := command.Flags()
	flags.StringVar(&o.slice.Set, "set", "", "OAI-PMH: only records in this `SET`")
	flags.StringVar(&o.slice.From, "from", "", "OAI-PMH: only records changed on or after this `DATE`")
	flags.StringVar(&o.slice.Until, "until", "", "OAI-PMH: only records changed on or before this `DATE`")
	flags.StringVar(&o.prefix, "prefix", "", "OAI-PMH: the `PREFIX` of the metadata format")
}

func NewEngine(ctx context.Context, console *cli.Streams, s *session.Session, parallel int) (*bulk.Engine, error) {
	if parallel < 1 || parallel > bulk.MaxParallel {
		return nil, cli.Usagef("--parallel must be from 1 to %d", bulk.MaxParallel)
	}
	engine, err := bulk.New(ctx, s, parallel)
	engine.Warn = func(warning string) { console.Tell("warning: %s", warning) }
	return engine, err
}

// Open takes the ids that stand on the command line.
func (o Selection) Open(ctx context.Context, console *cli.Streams, s *session.Session, ids []string) (engine *bulk.Engine, selection bulk.Selection, err error) {
	if err := s.CheckSlice(o.slice, o.prefix); err != nil {
		return nil, selection, err
	}
	if err := checkMine(s, o.mine); err != nil {
		return nil, selection, err
	}
	switch byID, isSliced := len(ids) > 0 || o.IDsFile != "", o.slice != (client.Slice{}) || o.prefix != ""; {
	case byID && (o.Query != "" || len(o.Types)+len(o.Filters) > 0 || isSliced || o.mine):
		return nil, selection, cli.Usagef("give either ids or a search, not both; words to search for go after --query")
	case byID:
		if selection.IDs, err = cli.ReadIDs(console, o.IDsFile); err != nil {
			return nil, selection, err
		}
		selection.IDs = ResolveAll(s, append(selection.IDs, ids...))
	}
	if engine, err = NewEngine(ctx, console, s, o.parallel); err != nil {
		return nil, selection, err
	}
	if o.prefix != "" {
		o.Types = append(o.Types, o.prefix)
	}
	selection.Query, err = Search{Types: o.Types, Raw: o.Raw}.Query(console, engine.Types, o.Query)
	selection.Query.Slice, selection.Query.Filters, selection.Except = o.slice, o.Filters, ResolveAll(s, o.Skip)
	selection.Query.Mine, selection.Query.Where = o.mine, o.Where
	if err == nil {
		selection.Query, err = CheckConditions(ctx, console, s, engine.Types, selection.Query)
	}
	return engine, selection, err
}

// ResolveAll never gives nil.
func ResolveAll(s *session.Session, references []string) []string {
	ids := make([]string, len(references))
	for i, reference := range references {
		ids[i] = s.Resolve(reference)
	}
	return ids
}
