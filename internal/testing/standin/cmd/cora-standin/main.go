// Command cora-standin serves a throw-away stand-in for Cora on loopback, and
// prints its base URL. Everything is kept in memory, and is lost when it stops.
package main

import (
	"flag"
	"fmt"
	"maps"
	"net"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"kartotek/internal/testing/standin/cora"
)

const usage = `usage: cora-standin [FLAG]... [FILE]...

Each FILE is a pool or a set of records: one {"type","id","data"} a line, plain or
gzipped. Users, roles and rules are records too. Without a FILE it loads these,
so run it from the top of the checkout:
  %s

`

func main() {
	var defaults []string
	for _, file := range cora.StartingFiles() {
		defaults = append(defaults, filepath.Join("..", "shared", file))
	}
	options := cora.Options{Secrets: cora.StartingSecrets()}
	port := flag.Int("port", 0, "the port on 127.0.0.1; 0 picks a free one")
	flag.DurationVar(&options.TokenLife, "token-life", 10*time.Minute, "how long a token lasts")
	flag.StringVar(&options.BasePath, "base-path", "", "serve under this path, such as /diva/")
	flag.BoolVar(&options.Old, "old", false, "speak vnd.uub and have no deploymentInfo, as servers did before May 2025")
	flag.BoolVar(&options.Gzip, "gzip", false, "compress replies on request, as the standard proxy does")
	flag.BoolVar(&options.NoRoles, "no-roles", false, "let guests read everything and users do anything, for a pool without rules")
	hostRecord := flag.Bool("host-record", false, "have files link back to their record, as today's definitions do")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, usage, strings.Join(defaults, "\n  "))
		flag.PrintDefaults()
	}
	flag.Parse()
	files := flag.Args()
	if len(files) == 0 {
		files = defaults
	}
	if err := serve(*port, files, options, *hostRecord); err != nil {
		fmt.Fprintln(os.Stderr, "cora-standin:", err)
		os.Exit(1)
	}
}

func serve(port int, files []string, options cora.Options, hostRecord bool) (err error) {
	if options.State, err = cora.Load(files...); err != nil {
		return fmt.Errorf("%w; see -help for the files to give", err)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return fmt.Errorf("port %d cannot be used; give another, or -port 0 for a free one (%w)", port, err)
	}
	base := "http://" + listener.Addr().String() + strings.TrimSuffix(path.Join("/", options.BasePath), "/")
	options.LoginBase = base + "/"
	fmt.Println(base)
	fmt.Fprintln(os.Stderr, "These secrets work for the active users among the records. Ctrl+C stops the server.")
	for _, login := range slices.Sorted(maps.Keys(options.Secrets)) {
		if secret := options.Secrets[login]; secret.Password != "" {
			fmt.Fprintf(os.Stderr, "  %-20s password   %s\n", login, secret.Password)
		} else {
			fmt.Fprintf(os.Stderr, "  %-20s app token  %s\n", login, secret.AppToken)
		}
	}
	standIn := cora.New(options)
	if hostRecord {
		standIn.RequireHostRecord()
	}
	server := http.Server{Handler: standIn, ReadHeaderTimeout: time.Minute}
	return server.Serve(listener)
}
