// Command typecheck checks the module's types for the systems that it is given, as in `typecheck darwin windows`.
// It reads source, which takes a fraction of the time of compiling every dependency for each system.
package main

import (
	"fmt"
	"log"
	"os"

	"golang.org/x/tools/go/packages"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 {
		log.Fatal("name the systems to check for, as in `typecheck darwin windows`")
	}
	for _, system := range os.Args[1:] {
		if err := check(system); err != nil {
			log.Fatalf("for %s: %v", system, err)
		}
	}
}

func check(system string) error {
	// With the syntax of the dependencies asked for, none of them is compiled.
	config := &packages.Config{Mode: packages.LoadAllSyntax, Env: append(os.Environ(), "GOOS="+system, "CGO_ENABLED=0")}
	loaded, err := packages.Load(config, "kartotek/...")
	if err != nil {
		return err
	}
	if count := packages.PrintErrors(loaded); count > 0 || len(loaded) == 0 {
		return fmt.Errorf("%d errors in %d packages", count, len(loaded))
	}
	return nil
}
