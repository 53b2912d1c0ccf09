package main

import (
	"context"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
)

const selectingHelp = "It works on the records whose ids are given, or else on all that --query and --type find: with neither, on every record."

// selecting is how a command is told which records to work on.
type selecting struct {
	query, idsFile, prefix string
	types, skip, filters   []string
	raw                    bool
	slice                  client.Slice
	parallel               int
}

func (o *selecting) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVarP(&o.query, "query", "q", "", "all the records that a search for these `WORDS` finds")
	flags.StringArrayVarP(&o.types, "type", "t", nil, "only records of this `TYPE` (may be given again)")
	flags.StringArrayVar(&o.filters, "filter", nil, "only records that pass a `FILTER` as search --facet prints them (may be given again)")
	flags.BoolVar(&o.raw, "raw", false, "take the query in the server's own syntax")
	flags.StringVar(&o.idsFile, "ids", "", "the records whose ids are in a `FILE`, one a line; - is standard input")
	flags.StringArrayVar(&o.skip, "skip", nil, "leave out the record with this `ID` (may be given again)")
	parallelFlag(command, &o.parallel)
}

// addSliceTo is for commands that only read, and so work on an OAI-PMH provider too.
func (o *selecting) addSliceTo(command *cobra.Command) {
	o.addTo(command)
	flags := command.Flags()
	flags.StringVar(&o.slice.Set, "set", "", "OAI-PMH: only the records in this `SET`")
	flags.StringVar(&o.slice.From, "from", "", "OAI-PMH: only records changed on or after this `DATE`")
	flags.StringVar(&o.slice.Until, "until", "", "OAI-PMH: only records changed on or before this `DATE`")
	flags.StringVar(&o.prefix, "prefix", "", "OAI-PMH: the metadata format, by its `PREFIX`")
}

func parallelFlag(command *cobra.Command, value *int) {
	command.Flags().IntVar(value, "parallel", bulk.DefaultParallel, "have up to `N` requests under way at a time")
}

func newEngine(ctx context.Context, console *streams, s *session.Session, parallel int) (*bulk.Engine, error) {
	if parallel < 1 || parallel > bulk.MaxParallel {
		return nil, usagef("--parallel must be from 1 to %d", bulk.MaxParallel)
	}
	engine, err := bulk.New(ctx, s, parallel)
	engine.Warn = func(warning string) { console.tell("warning: %s", warning) }
	return engine, err
}

// open takes the ids that stand on the command line.
func (o selecting) open(ctx context.Context, console *streams, s *session.Session, ids []string) (engine *bulk.Engine, selection bulk.Selection, err error) {
	if err := s.CheckSlice(o.slice, o.prefix); err != nil {
		return nil, selection, err
	}
	switch byID, isSliced := len(ids) > 0 || o.idsFile != "", o.slice != (client.Slice{}) || o.prefix != ""; {
	case byID && (o.query != "" || len(o.types)+len(o.filters) > 0 || isSliced):
		return nil, selection, usagef("give either ids or a search, not both; words to search for go after --query")
	case byID:
		if selection.IDs, err = readIDs(console, o.idsFile); err != nil {
			return nil, selection, err
		}
		selection.IDs = resolveAll(s, append(selection.IDs, ids...))
	}
	if engine, err = newEngine(ctx, console, s, o.parallel); err != nil {
		return nil, selection, err
	}
	if o.prefix != "" {
		o.types = append(o.types, o.prefix)
	}
	selection.Query, err = searchOptions{types: o.types, raw: o.raw}.query(console, engine.Types, o.query)
	selection.Query.Slice, selection.Query.Filters, selection.Except = o.slice, o.filters, resolveAll(s, o.skip)
	return engine, selection, err
}

// resolveAll never gives nil.
func resolveAll(s *session.Session, references []string) []string {
	ids := make([]string, len(references))
	for i, reference := range references {
		ids[i] = s.Resolve(reference)
	}
	return ids
}

func readIDs(console *streams, path string) ([]string, error) {
	if path == "" {
		return nil, nil
	}
	input, name, err := console.openInput(path)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	return bulk.ReadIDs(input, name)
}
