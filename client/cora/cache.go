package cora

import (
	"bytes"
	"encoding/json"
	"hash/crc32"
	"os"
	"slices"
	"sync"
	"time"

	"kartotek/internal/fsutil"
)

const cacheFormat = 1

// notes is what is remembered about a server besides its definitions. It holds no secret.
type notes struct {
	Site    site
	Fetched time.Time
	// Unexplained are versions of records that even fresh definitions did not cover.
	Unexplained []string
	// Units were User's at the last sign-in.
	User  string
	Units []string
}

// cacheHead is the first line of the file. The pool follows it.
type cacheHead struct {
	Format   int
	URL      string
	Checksum uint32
	Notes    notes
}

// cache is one server's file. One that is damaged, of another format or of another server counts as empty.
type cache struct {
	path, url string
	warn      func(format string, args ...any)

	load  sync.Once
	mutex sync.Mutex
	notes notes
	pool  []byte
}

func (c *cache) lock() {
	c.load.Do(func() {
		content, _ := os.ReadFile(c.path) // what cannot be read is fetched
		line, pool, _ := bytes.Cut(content, []byte("\n"))
		var head cacheHead
		if json.Unmarshal(line, &head) == nil && head.Format == cacheFormat && head.URL == c.url && head.Checksum == crc32.ChecksumIEEE(pool) {
			c.notes, c.pool = head.Notes, pool
		}
	})
	c.mutex.Lock()
}

func (c *cache) read() notes {
	c.lock()
	defer c.mutex.Unlock()
	return c.notes
}

func (c *cache) readPool() []byte {
	c.lock()
	defer c.mutex.Unlock()
	return c.pool
}

func (c *cache) note(change func(*notes)) {
	c.lock()
	defer c.mutex.Unlock()
	change(&c.notes)
	c.write()
}

func (c *cache) keepPool(pool []byte) {
	c.lock()
	defer c.mutex.Unlock()
	c.pool, c.notes.Fetched = pool, time.Now()
	c.write()
}

// write waits for a pool, without which there is little to gain.
func (c *cache) write() {
	if c.path == "" || len(c.pool) == 0 {
		return
	}
	head, err := json.Marshal(cacheHead{cacheFormat, c.url, crc32.ChecksumIEEE(c.pool), c.notes})
	if err == nil {
		err = fsutil.Replace(c.path, slices.Concat(head, []byte("\n"), c.pool))
	}
	if err != nil {
		c.warn("the definitions will be fetched again next time (%v); make sure that the folder can be written to", err)
	}
}
