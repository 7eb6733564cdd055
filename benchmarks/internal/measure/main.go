// Measure runs invar beside its peers and prints ratios of whole-process time.
// Run it through scripts/measure, which installs the peers and builds invar.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
)

// A benchmark prints one or more lines of the table.
type benchmark struct {
	name string
	run  func(*bench)
}

var benchmarks = []benchmark{
	{"hola", hola},
	{"blowup", blowup},
	{"join", join},
	{"policy", policy},
	{"milp", milp},
	{"batch", batch},
	{"suites", suites},
	{"integers", integerTracks},
	{"minute", withAMinute},
	{"memory", memory},
	{"steps", steps},
	{"certify", certify},
	{"wp", wp},
	{"wp-arrays", wpOnArrays},
	{"mutants", mutants},
	{"growth", growth},
	{"speed", speed},
	{"lp", linearPrograms},
	{"read", read},
	{"faults", faults},
	{"embedded", embedded},
	{"large", large},
	{"loops", loops},
}

// A bench is what all benchmarks of one run share.
type bench struct {
	invar, root, suites, scratch string
	solved                       map[string][]task // by suite, once a benchmark has needed them
}

func main() {
	log.SetFlags(0)
	b := &bench{}
	flag.StringVar(&b.invar, "invar", "invar", "the binary to measure")
	flag.StringVar(&b.root, "root", ".", "the source tree")
	flag.StringVar(&b.scratch, "scratch", os.TempDir(), "a folder for generated files")
	flag.Parse()
	var names []string
	for _, known := range benchmarks {
		names = append(names, known.name)
	}
	if flag.NArg() == 0 || slices.ContainsFunc(flag.Args()[1:], func(name string) bool { return !slices.Contains(names, name) }) {
		log.Fatalf("usage: scripts/measure SUITES [%s]...", strings.Join(names, " | "))
	}
	b.suites = flag.Arg(0)
	for _, known := range benchmarks {
		if flag.NArg() == 1 || slices.Contains(flag.Args()[1:], known.name) {
			known.run(b)
		}
	}
}

// ratio prints one line of the table.
func ratio(what string, ours, peers, target float64, unit string) {
	verdict := "met"
	if ours > peers*target {
		verdict = "MISSED"
	}
	fmt.Printf("%-62s %9.1f / %9.1f %-2s = %6.3f  (at most %.3g: %s)\n", what, ours, peers, unit, ours/peers, target, verdict)
}
