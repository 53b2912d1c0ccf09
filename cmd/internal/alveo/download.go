package alveo

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client/alveo"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/fsutil"
	"kartotek/internal/text"
)

type packing struct {
	alveo.Package
	output string
	yes    bool
}

func filterFlag(command *cobra.Command, value *string) {
	command.Flags().StringVar(value, "filter", "", "include only documents whose names match `GLOB`, such as '*.{wav,mp3}'")
}

func (p *packing) addTo(command *cobra.Command, usualName string) {
	command.Flags().StringVarP(&p.output, "output", "o", "", "write to `FILE`, or - for standard output (default: "+usualName+" in the current directory)")
	command.Flags().StringVar(&p.Format, "format", "", "zip or warc (default: from the file extension, otherwise zip)")
	filterFlag(command, &p.Filter)
	cli.YesFlag(command, &p.yes)
}

// save writes the package whole or not at all. The name is the one to use, with an ending, if the user gave none.
func (p packing) save(ctx context.Context, env *cli.Env, name string, download func(alveo.Package, io.Writer) (leftOut []string, err error)) error {
	if p.Format == "" && strings.EqualFold(filepath.Ext(p.output), ".warc") {
		p.Format = "warc"
	}
	p.Format = cmp.Or(p.Format, "zip")
	if err := p.Check(); err != nil {
		return cli.WithCode(cli.ExitUsage, err)
	}
	var leftOut []string
	write := func(output io.Writer) (err error) {
		leftOut, err = download(p.Package, output)
		return err
	}
	path := fsutil.ExpandHome(cmp.Or(p.output, name+"."+p.Format))
	switch {
	case path == "-" && cli.IsTerminal(env.Stdout):
		return cli.Usagef("a %s is not written to a terminal; redirect the output, or name a file with -o", p.Format)
	case path == "-":
		if err := write(env); err != nil {
			return err
		}
	default:
		if err := p.saveFile(ctx, env.Streams, path, write); err != nil {
			return err
		}
		leftOut = append(leftOut, alveo.LeftOutOf(path)...)
	}
	if len(leftOut) > 0 {
		return cli.WithCode(cli.ExitPartly, fmt.Errorf("the %s lacks what is missing, closed to you or kept outside Alveo: %s", p.Format, text.List(leftOut, 20)))
	}
	return nil
}

func (p packing) saveFile(ctx context.Context, console *cli.Streams, path string, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && !p.yes {
		if err := console.Confirm(ctx, "Replace "+path+"?"); err != nil {
			return err
		}
	}
	if err := fsutil.Stream(path, write); err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		console.Tell("Saved %s (%s)", path, text.Size(info.Size()))
	}
	return nil
}

func newAlveoDownloadCommand(env *cli.Env) *cobra.Command {
	var (
		choice itemChoice
		pack   packing
	)
	command := &cobra.Command{
		Use: "download [ITEM]...", Short: "Download items and their documents as one zip or WARC file", Args: cli.Takes(0, cli.AnyNumber),
		Example: "  kartotek alveo download cooee/2-036 cooee/2-037 --filter '*-plain.txt' -o letters.zip",
		RunE: inAlveo(env, func(ctx context.Context, s alveoSession, args []string) error {
			ids, err := choice.ids(ctx, env.Streams, s, args)
			if err != nil {
				return err
			}
			return pack.save(ctx, env, "items", func(p alveo.Package, output io.Writer) ([]string, error) {
				return s.server.DownloadItems(ctx, ids, p, output)
			})
		}),
	}
	choice.addTo(command)
	pack.addTo(command, "items.zip")
	return command
}

func newListDownloadCommand(env *cli.Env) *cobra.Command {
	var pack packing
	command := &cobra.Command{
		Use: "download LIST", Short: "Download a list's items and their documents as one zip or WARC file", Args: cli.Takes(1, 1),
		RunE: onList(env, func(ctx context.Context, s alveoSession, list alveo.List, _ []string) error {
			return pack.save(ctx, env, fmt.Sprintf("item-list-%d", list.ID), func(p alveo.Package, output io.Writer) ([]string, error) {
				return nil, s.server.DownloadList(ctx, list, p, output)
			})
		}),
	}
	pack.addTo(command, "item-list-NUMBER.zip")
	return command
}

func newListAsperaCommand(env *cli.Env) *cobra.Command {
	var filter string
	command := &cobra.Command{
		Use: "aspera LIST", Short: "Print the transfer spec that Aspera Connect needs to download a list", Args: cli.Takes(1, 1),
		RunE: onList(env, func(ctx context.Context, s alveoSession, list alveo.List, _ []string) error {
			reply, err := s.server.TransferSpec(ctx, list, filter)
			if err != nil {
				return err
			}
			return printReply(env.Streams, reply)
		}),
	}
	filterFlag(command, &filter)
	return command
}
