package setup

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"kartotek/client/credentials"
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/doctor"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui"
)

func newDoctorCommand(env *cli.Env) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "doctor", Short: "Check the terminal, keyring, stored data and servers, and suggest fixes", Args: cli.Takes(0, 0),
		Long: "Check the terminal, keyring, configuration, stored data and each profile's server, and suggest fixes.\n\n" +
			"The command changes nothing and never prompts. Use -p to check only one profile, and --offline to skip the servers.\n" +
			"The exit code is 1 if a check fails. Warnings, such as a missing terminal or keyring, do not count as failures.",
		RunE: env.Action(func(ctx context.Context, _ []string) error { return runDoctor(ctx, env, asJSON) }),
	}
	cli.JSONFlag(command, &asJSON)
	return command
}

type examination func() []doctor.Finding

// runDoctor makes its examinations side by side, and tells of them in order.
func runDoctor(ctx context.Context, env *cli.Env, asJSON bool) error {
	examinations, err := listExaminations(ctx, env)
	if err != nil {
		return err
	}
	var working sync.WaitGroup
	defer working.Wait()
	for i := range examinations {
		examinations[i] = sync.OnceValue(examinations[i])
		working.Go(func() { examinations[i]() })
	}
	var all []doctor.Finding
	for _, examine := range examinations {
		findings := examine()
		if ctx.Err() != nil {
			return ctx.Err()
		}
		for _, finding := range findings {
			all = append(all, finding)
			if asJSON {
				env.PrintJSON(finding)
			} else {
				printDiagnosis(env.Streams, finding)
			}
		}
	}
	summary, hasFailed := doctor.Summary(all)
	if hasFailed {
		return fmt.Errorf("the checks found %s", summary)
	}
	env.Tell("The checks found %s", summary)
	return nil
}

func listExaminations(ctx context.Context, env *cli.Env) ([]examination, error) {
	keyring := sync.OnceValue(func() error { return credentials.Probe(ctx) })
	all := []examination{
		func() []doctor.Finding { return doctor.Terminal(ctx, env.Stdout, env.Stderr, env.Stdin) },
		func() []doctor.Finding { return []doctor.Finding{doctor.Keyring(keyring())} },
	}
	dirs, err := env.Workspace.Dirs()
	if err != nil {
		return append(all, func() []doctor.Finding { return []doctor.Finding{doctor.Failed("configuration", err)} }), nil
	}
	loaded, problem := env.Workspace.Config()
	profiles := loaded.Profiles()
	chosen, err := loaded.Find(env.ProfileName())
	if problem == nil && env.ProfileFlag != "" {
		if err != nil {
			return nil, err
		}
		profiles = []config.Profile{chosen}
	}
	problem = cmp.Or(problem, err)
	if err := tui.CheckKeys(loaded.Keys()); problem == nil && err != nil {
		problem = fmt.Errorf("under [keys] in %s, %w", dirs.ConfigFile(), err)
	}
	all = append(all, func() []doctor.Finding {
		condition, waiting, err := env.Workspace.Store().Inspect(ctx)
		maps.DeleteFunc(waiting, func(scope store.Scope, _ store.Waiting) bool {
			return env.ProfileFlag != "" && scope.Profile() != chosen.Name
		})
		return append([]doctor.Finding{
			doctor.Configuration(dirs.ConfigFile(), loaded, problem), doctor.Room(dirs.State, dirs.Data), doctor.Database("store", condition, err),
		}, doctor.Work(waiting, loaded)...)
	})
	hasKeyring := func() bool { return keyring() == nil }
	for _, p := range profiles {
		all = append(all, func() []doctor.Finding {
			return doctor.Of(p.Name, env.Workspace.Examine(ctx, p, chosen.Name, hasKeyring)...)
		})
	}
	return all, nil
}

func printDiagnosis(console *cli.Streams, finding doctor.Finding) {
	width, _, err := term.GetSize(int(console.Stdout.Fd()))
	if err != nil {
		console.PrintTable([][]string{{string(finding.Status), finding.Profile, finding.Check, finding.Message, finding.Advice}})
		return
	}
	const statusWidth, indent = 9, 24
	words := finding.Message
	if finding.Profile != "" {
		words = finding.Profile + ": " + words
	}
	width = max(width-indent, 40)
	lines := style.Plain.Wrap(text.Visible(words), width)
	if finding.Advice != "" {
		lines = append(lines, style.Plain.Wrap(text.Visible(text.Capitalise(finding.Advice))+".", width)...)
	}
	textStyle := map[doctor.Status]style.Style{doctor.OK: style.Good, doctor.Warning: style.Caution, doctor.Failure: style.Bad}[finding.Status]
	head := style.Pad(textStyle.Render(string(finding.Status)), statusWidth) + style.Pad(strings.ReplaceAll(finding.Check, "_", "-"), indent-statusWidth)
	fmt.Fprintln(console, head+strings.Join(lines, "\n"+style.Spaces(indent)))
}
