// Package churn writes to a repository at random while it is being listed, and judges the list.
package churn

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

// Repository is what a colleague can do. The number is new with every write.
type Repository struct {
	Add    func(number int) (id string)
	Edit   func(id string, number int)
	Delete func(id string)
}

// Colleague writes the same for the same seed.
type Colleague struct {
	repository Repository

	mutex         sync.Mutex
	random        *rand.Rand
	writes        int
	live, lasting []string
}

// Start adds so many records.
func Start(seed, records int, repository Repository) *Colleague {
	c := &Colleague{repository: repository, random: rand.New(rand.NewPCG(uint64(seed), 0))}
	for range records {
		c.live = append(c.live, repository.Add(c.number()))
	}
	c.lasting = slices.Clone(c.live)
	return c
}

// number starts with random digits, so that what is made of it may sort anywhere.
func (c *Colleague) number() int {
	c.writes++
	return (100+c.random.IntN(900))*10_000 + c.writes
}

// Write makes up to so many adds, edits and deletes.
func (c *Colleague) Write(most int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for range c.random.IntN(most + 1) {
		kind := c.random.IntN(4)
		if kind == 0 || len(c.live) == 0 {
			c.live = append(c.live, c.repository.Add(c.number()))
			continue
		}
		at := c.random.IntN(len(c.live))
		id := c.live[at]
		if kind > 1 {
			c.repository.Edit(id, c.number())
			continue
		}
		c.repository.Delete(id)
		c.live = slices.Delete(c.live, at, at+1)
		c.lasting = slices.DeleteFunc(c.lasting, func(other string) bool { return other == id })
	}
}

// Check wants no id twice, and every record that has been there from the start. isHidden may be nil.
func (c *Colleague) Check(t testing.TB, listed []string, isHidden func(id string) bool) {
	t.Helper()
	c.mutex.Lock()
	defer c.mutex.Unlock()
	times := map[string]int{}
	for _, id := range listed {
		times[id]++
		if times[id] == 2 {
			t.Errorf("%s is listed twice", id)
		}
	}
	for _, id := range c.lasting {
		if times[id] == 0 && (isHidden == nil || !isHidden(id)) {
			t.Errorf("%s was there throughout, but is not listed", id)
		}
	}
}
