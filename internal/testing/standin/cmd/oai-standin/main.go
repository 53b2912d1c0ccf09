// Command oai-standin serves a stand-in OAI-PMH provider with made-up records on loopback, and prints its URL.
package main

import (
	"errors"
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
	"slices"
	"strconv"
	"time"

	"kartotek/internal/testing/standin/oai"
)

func main() {
	var options oai.Options
	var faults []oai.Fault
	port := flag.Int("port", 0, "the port on 127.0.0.1; 0 picks a free one")
	flag.IntVar(&options.Generated, "records", 1000, "the number of records")
	flag.IntVar(&options.PageSize, "page", 100, "the records on a page")
	flag.StringVar(&options.Repository, "repository", "example.org", "the middle of each identifier, such as ALVIN.org")
	flag.BoolVar(&options.DaysOnly, "days-only", false, "keep datestamps without a time of day")
	flag.BoolVar(&options.NoSets, "no-sets", false, "have no sets")
	flag.Func("fault", fmt.Sprintf("misbehave in one of these ways (may be given again): %s", oai.Faults), func(name string) error {
		if faults = append(faults, oai.Fault(name)); !slices.Contains(oai.Faults, oai.Fault(name)) {
			return errors.New("there is no such fault")
		}
		return nil
	})
	if flag.Parse(); flag.NArg() > 0 || options.Generated < 0 || options.PageSize < 1 {
		flag.Usage()
		os.Exit(2)
	}
	standIn := oai.New(options)
	standIn.SetFaults(faults...)
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(*port)))
	if err == nil {
		fmt.Println("http://" + listener.Addr().String() + "/oai")
		err = (&http.Server{Handler: standIn, ReadHeaderTimeout: time.Minute}).Serve(listener)
	}
	fmt.Fprintln(os.Stderr, "oai-standin:", err)
	os.Exit(1)
}
