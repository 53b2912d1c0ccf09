// Command alveo-standin serves a throw-away stand-in for Alveo on loopback, with a small sample,
// and prints its URL. Everything is kept in memory, and is lost when it stops.
package main

import (
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
	"strconv"
	"time"

	"kartotek/internal/testing/standin/alveo"
)

func main() {
	var options alveo.Options
	port := flag.Int("port", 0, "the port on 127.0.0.1; 0 picks a free one")
	later := flag.Bool("3.6", false, "answer as Alveo 3.6, not 3.3")
	flag.IntVar(&options.Lag, "lag", 1, "how many reads pass before a write is indexed")
	flag.BoolVar(&options.LosesUpdates, "loses-updates", false, "as 3.6, answer success to an item's update and never make it")
	flag.BoolVar(&options.NoSPARQL, "no-sparql", false, "fail every SPARQL query")
	if flag.Parse(); flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if *later {
		options.Version = alveo.V36
	}
	if err := serve(*port, options); err != nil {
		fmt.Fprintln(os.Stderr, "alveo-standin:", err)
		os.Exit(1)
	}
}

func serve(port int, options alveo.Options) error {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return fmt.Errorf("port %d cannot be used; give another, or -port 0 for a free one (%w)", port, err)
	}
	fmt.Println("http://" + listener.Addr().String())
	fmt.Fprintf(os.Stderr, "The API keys are %s, %s and %s. Ctrl+C stops the server.\n", alveo.OwnerKey, alveo.AdminKey, alveo.ResearcherKey)
	standIn := alveo.New(options)
	standIn.AddSample()
	server := http.Server{Handler: standIn, ReadHeaderTimeout: time.Minute}
	return server.Serve(listener)
}
