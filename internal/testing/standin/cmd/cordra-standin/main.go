// Command cordra-standin serves a throw-away stand-in for Cordra on loopback, and
// prints its URL. Everything in it is lost when it stops.
package main

import (
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
	"path"
	"strconv"
	"strings"
	"time"

	"kartotek/internal/testing/standin/cordra"
)

func main() {
	var options cordra.Options
	port := flag.Int("port", 0, "the port on 127.0.0.1; 0 picks a free one")
	flag.StringVar(&options.BasePath, "base-path", "", "serve under this path, such as /cordra/")
	flag.BoolVar(&options.HTTPSOnly, "https-only", false, "refuse every sign-in, as a stock server does over plain HTTP")
	flag.BoolVar(&options.Legacy, "legacy", false, "answer as Cordra 1.0.7, not 2.0.0")
	flag.BoolVar(&options.HookRounding, "hook-rounding", false, "round numbers in types that have a beforeSchemaValidation hook (no script is run)")
	flag.BoolVar(&options.Later, "later", false, "add the routes of a late 2.x, as its specification has them")
	flag.BoolVar(&options.Elasticsearch, "elasticsearch", false, "search as with Elasticsearch for an index")
	flag.IntVar(&options.Window, "window", 0, "with -elasticsearch, page through this many hits and not 10,000")
	fill := flag.Int("fill", 0, "start with this many small objects of the type Document")
	flag.Parse()
	if options.Scripts = []cordra.Script{cordra.Counter(), cordra.Veil()}; flag.NArg() > 0 || options.Legacy && (options.Later || options.Elasticsearch) {
		flag.Usage()
		os.Exit(2)
	}
	if err := serve(*port, *fill, options); err != nil {
		fmt.Fprintln(os.Stderr, "cordra-standin:", err)
		os.Exit(1)
	}
}

func serve(port, fill int, options cordra.Options) error {
	standIn := cordra.New(options)
	for i := range fill {
		if err := standIn.Add("Document", fmt.Sprintf("test/%07d", i), fmt.Sprintf(`{"name":"Document %d"}`, i)); err != nil {
			return err
		}
	}
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return fmt.Errorf("port %d cannot be used; give another, or -port 0 for a free one (%w)", port, err)
	}
	fmt.Println("http://" + listener.Addr().String() + strings.TrimSuffix(path.Join("/", options.BasePath), "/"))
	fmt.Fprintf(os.Stderr, "Sign in as %s with the password %s. Ctrl+C stops the server.\n", cordra.Admin, cordra.AdminPassword)
	server := http.Server{Handler: standIn, ReadHeaderTimeout: time.Minute}
	return server.Serve(listener)
}
