//go:build unix

package main

import (
	"context"
	"flag"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"kartotek/client/credentials"
	"kartotek/cmd/internal/cli"
	"kartotek/cmd/internal/root"
	"kartotek/internal/app/profile"
	"kartotek/internal/config"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/simulation"
)

var (
	usualSeeds = need.Size[uint64](100, 500)
	firstSeed  = flag.Uint64("seed", 1, "the first `SEED` that the simulation plays")
	seedCount  = flag.Uint64("seeds", usualSeeds, "how many histories the simulation plays")
)

// oneSecret is a keyring that has one secret, and keeps no tokens.
type oneSecret string

func (k oneSecret) Get(context.Context, credentials.Account) (string, error) {
	if k == "" {
		return "", credentials.ErrNoKeyring
	}
	return string(k), nil
}

func (oneSecret) Set(context.Context, credentials.Account, string) error { return nil }
func (oneSecret) Delete(context.Context, credentials.Account) error      { return nil }

func runInProcess(ctx context.Context, c simulation.Command) int {
	home := config.Dirs{Config: c.Home, Data: filepath.Join(c.Home, "data"), State: filepath.Join(c.Home, "state"), Cache: filepath.Join(c.Home, "cache")}
	env := cli.NewEnv(c.Stdin, c.Stdout, c.Stderr, profile.Options{Home: home, Network: c.Network, Keyring: oneSecret(c.Secret)})
	defer env.Workspace.Close()
	return root.Execute(ctx, env, c.Args)
}

// rareFaults are the seeds past the usual ones that have found a fault.
var rareFaults = []uint64{748, 1455, 4075, 4235, 4289, 4500, 5063, 5290, 5570, 5952, 6588, 14544}

func seedsToPlay() (seeds []uint64) {
	for i := range *seedCount {
		seeds = append(seeds, *firstSeed+i)
	}
	if *seedCount == usualSeeds && need.IsFullSize() {
		seeds = append(seeds, rareFaults...)
	}
	return seeds
}

func TestSimulation(t *testing.T) {
	t.Parallel()
	var mutex sync.Mutex
	var sum simulation.Tally
	played := 0
	t.Cleanup(func() {
		t.Logf("%d histories: %+v", played, sum)
		if played >= 50 && min(sum.Writes, sum.Faults, sum.Undone) == 0 {
			t.Error("too little has happened to prove anything")
		}
	})
	for _, seed := range seedsToPlay() {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			outcome := simulation.Play(t, seed, runInProcess)
			if *seedCount == 1 {
				t.Log("\n" + outcome.Transcript)
			}
			if len(outcome.Violations) > 0 {
				t.Errorf("play it again with -seed %d -seeds 1\n%s", seed, strings.Join(outcome.Violations, "\n"))
			}
			mutex.Lock()
			defer mutex.Unlock()
			sum.Add(outcome.Tally)
			played++
		})
	}
}

func TestSimulationReplaysASeedExactly(t *testing.T) {
	t.Parallel()
	for seed := *firstSeed; seed < *firstSeed+max(1, *seedCount/20); seed++ {
		first := strings.Split(simulation.Play(t, seed, runInProcess).Transcript, "\n")
		second := strings.Split(simulation.Play(t, seed, runInProcess).Transcript, "\n")
		for i := range min(len(first), len(second)) {
			if first[i] != second[i] {
				t.Errorf("seed %d went two ways:\n%s\n%s", seed, first[i], second[i])
				break
			}
		}
	}
}
