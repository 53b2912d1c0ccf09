package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kartotek/client"
	"kartotek/client/cordra"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
)

// The words for a list that a record leaves to its type, and for one that is empty.
const (
	defaultList = "default"
	adminOnly   = "admin"
)

func newCordraAccessCommand(env *environment) *cobra.Command {
	command := newGroupCommand("access", "Show or change who may read and write a record")
	command.AddCommand(newCordraAccessShowCommand(env), newCordraAccessSetCommand(env), newCordraAccessWhoCommand(env))
	return command
}

func newCordraAccessShowCommand(env *environment) *cobra.Command {
	type line struct {
		Readers []string `json:"readers"`
		Writers []string `json:"writers"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "show ID", Short: "Print a record's readers and writers", Args: takes(1, 1),
		Long: "Print a record's readers and writers. `default` (in JSON, null) leaves it to the record's type.",
		RunE: env.onCordra(func(ctx context.Context, r cordraRun, args []string) error {
			access, err := r.server.Access(ctx, r.Resolve(args[0]))
			if err == nil && asJSON {
				env.printJSON(line(access))
			} else if err == nil {
				env.printTable([][]string{{"readers", save.SpellAccessList(access.Readers)}, {"writers", save.SpellAccessList(access.Writers)}})
			}
			return err
		}),
	}
	jsonFlag(command, &asJSON)
	return command
}

func newCordraAccessSetCommand(env *environment) *cobra.Command {
	var (
		wanted  client.Access
		options = save.Options{Merge: true}
	)
	command := &cobra.Command{
		Use: "set ID", Short: "Replace a record's readers, its writers or both", Args: takes(1, 1),
		Long: "Replace a record's readers, its writers or both. A list holds users and groups, by name or id, and the words\n" +
			"public, authenticated, creator and self. `admin` alone is nobody else, and `default` leaves it to the record's type.",
		Example: "  kartotek cordra access set test/1 --readers authenticated --writers anna,Cataloguers",
		RunE: env.onCordra(func(ctx context.Context, r cordraRun, args []string) error {
			id := r.Resolve(args[0])
			old, err := r.server.Access(ctx, id)
			if err != nil {
				return err
			}
			var access client.Access
			if access.Readers, err = r.resolveList(ctx, wanted.Readers, old.Readers); err != nil {
				return err
			}
			if access.Writers, err = r.resolveList(ctx, wanted.Writers, old.Writers); err != nil {
				return err
			}
			result, err := r.Saver().SetAccess(ctx, id, old, access, options)
			if err != nil {
				return err
			}
			env.print("readers: " + save.SpellAccessList(old.Readers) + " → " + save.SpellAccessList(access.Readers))
			env.print("writers: " + save.SpellAccessList(old.Writers) + " → " + save.SpellAccessList(access.Writers))
			env.tellAbout(result)
			env.tellDone(options.DryRun, "saved the access list of "+id)
			return nil
		}),
	}
	command.Flags().StringSliceVar(&wanted.Readers, "readers", nil, "who may read it, as a `LIST` with commas")
	command.Flags().StringSliceVar(&wanted.Writers, "writers", nil, "who may read and change it, as a `LIST` with commas")
	command.MarkFlagsOneRequired("readers", "writers")
	dryRunFlag(command, &options.DryRun)
	return command
}

// extrasFor gives a new record the access lists that were typed, or nil if none were.
func (env *environment) extrasFor(ctx context.Context, s *session.Session, typed client.Access) (*record.Node, error) {
	if typed.Readers == nil && typed.Writers == nil {
		return nil, nil
	}
	server, isCordra := s.Online().Repository.(*cordra.Client)
	switch {
	case !isCordra:
		return nil, usagef("%s has no access lists; leave --readers and --writers out", s.Profile.Name)
	case s.IsOffline():
		return nil, usagef("the names in --readers and --writers are looked up on the server; leave out --offline")
	}
	r := cordraRun{s, env, server}
	readers, err := r.resolveList(ctx, typed.Readers, nil)
	if err != nil {
		return nil, err
	}
	writers, err := r.resolveList(ctx, typed.Writers, nil)
	return cordra.ExtrasOf(client.Access{Readers: readers, Writers: writers}), err
}

// resolveList turns names into ids. Cordra would store any text, and then let nobody in by it.
func (r cordraRun) resolveList(ctx context.Context, typed, old []string) ([]string, error) {
	switch {
	case typed == nil:
		return old, nil
	case len(typed) == 0:
		return nil, usagef("a list is empty; write %s for nobody else, or %s for the type's own", adminOnly, defaultList)
	case len(typed) == 1 && typed[0] == defaultList:
		return nil, nil
	}
	list := []string{}
	for _, name := range typed {
		if name = strings.TrimSpace(name); name == adminOnly {
			continue
		}
		id, err := name, error(nil)
		if !slices.Contains(old, name) {
			id, err = r.principalID(ctx, name)
		}
		if err != nil {
			return nil, err
		}
		if !slices.Contains(list, id) {
			list = append(list, id)
		}
	}
	return list, nil
}

func (r cordraRun) principalID(ctx context.Context, name string) (string, error) {
	found, err := r.server.Principals(ctx, name)
	if err != nil {
		return "", err
	}
	if slices.ContainsFunc(found, func(p client.Principal) bool { return p.ID == name }) {
		return name, nil
	}
	switch found = slices.DeleteFunc(found, func(p client.Principal) bool { return !strings.EqualFold(p.Name, name) }); {
	case len(found) == 1:
		return found[0].ID, nil
	case len(found) > 1:
		return "", usagef("%d users and groups are named %s; give the id of one, such as %s", len(found), name, found[0].ID)
	case strings.Contains(name, "/"):
		r.env.tell("warning: %s is no user or group that you can see", name)
		return name, nil
	}
	return "", hint.With(client.Errorf(client.ErrNotFound, "there is no user or group %s", name),
		"%s lists them", hint.Command("cordra access who"))
}

func newCordraAccessWhoCommand(env *environment) *cobra.Command {
	type line struct {
		ID   string `json:"id"`
		Name string `json:"name"`
		Kind string `json:"kind"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "who [NAME]", Short: "Find the users, groups and words that an access list can hold", Args: takes(0, 1),
		RunE: env.onCordra(func(ctx context.Context, r cordraRun, args []string) error {
			found, err := r.server.Principals(ctx, strings.Join(args, ""))
			var lines []line
			for _, principal := range found {
				lines = append(lines, line(principal))
			}
			printLines(env, asJSON, lines, func(l line) []string { return []string{l.ID, l.Name, l.Kind} })
			return err
		}),
	}
	jsonFlag(command, &asJSON)
	return command
}
