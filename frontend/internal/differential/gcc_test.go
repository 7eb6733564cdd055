package differential

import (
	_ "embed"
	"fmt"
	"math/big"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/invar/invar/internal/testkit/gcc"
	"github.com/invar/invar/internal/testkit/randomc"
	"github.com/invar/invar/logic"
)

//go:embed testdata/harness.c
var harness string

const lp64, ilp32 = "LP64", "ILP32"

var dataModels = []string{lp64, ilp32}

// An event is something that a run did: it reached a loop head, a label or the
// exit with these values, it saw a value at a probe, it failed an assertion, or it
// had a fault that the checks look for.
type event struct {
	kind   string
	line   int
	values map[string]logic.Rat
}

// A sample is a program with the distinct events of its runs.
type sample struct {
	seed   uint64
	text   string
	model  string
	checks []string // that invar is to add
	// observed is the text for gcc, and entry the name of main in it.
	observed, entry string
	events          []event
}

func (s sample) has(kind string) bool {
	return slices.ContainsFunc(s.events, func(e event) bool { return e.kind == kind })
}

// observe returns the programs of n seeds, with what their runs do.
func observe(t *testing.T, first uint64, n int) []sample {
	t.Helper()
	samples := make([]sample, n)
	for i := range samples {
		samples[i] = newSample(first+uint64(i), i)
	}
	return withEvents(t, samples)
}

// newSample returns the program of a seed, with names that suit the ith of a batch.
func newSample(seed uint64, i int) sample {
	prefix := fmt.Sprintf("p%d_", i)
	program := randomc.Numeric(seed, prefix)
	model := []string{ilp32, lp64, lp64, lp64}[seed%4]
	return sample{seed: seed, model: model, text: program.Text, observed: program.Observed, entry: prefix + "main"}
}

// execute compiles samples as one program with the given main, and runs it. A run
// ends at its first undefined behaviour, about which invar promises nothing.
func execute(t *testing.T, model, prelude string, samples []sample, main string, flags ...string) string {
	t.Helper()
	var unit strings.Builder
	for _, s := range samples {
		if s.model == model {
			fmt.Fprintf(&unit, "#line 1 \"seed %d\"\n%s", s.seed, s.observed)
		}
	}
	flags = append([]string{"-fsanitize=undefined,float-cast-overflow", "-fsanitize-undefined-trap-on-error"}, flags...)
	out, err := gcc.Run(t.Context(), compile(t, model, prelude+unit.String()+"int main(void) {\n"+main+"}\n", flags...))
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// compile returns the path of the program that gcc makes of text.
func compile(t *testing.T, model, text string, flags ...string) string {
	t.Helper()
	if flags = append([]string{"-O0", "-fsigned-char"}, flags...); model == ilp32 {
		flags = append(flags, "-m32")
	}
	return gcc.Compile(t, text, flags...)
}

// withEvents runs samples on random inputs, and adds what they do.
func withEvents(t *testing.T, samples []sample, flags ...string) []sample {
	t.Helper()
	var printed strings.Builder
	for _, model := range dataModels {
		var calls strings.Builder
		for i, s := range samples {
			if s.model == model {
				fmt.Fprintf(&calls, "run(%d, %s);\n", i, s.entry)
			}
		}
		printed.WriteString(execute(t, model, harness, samples, calls.String(), flags...))
	}
	return withPrinted(t, samples, printed.String())
}

// withPrinted adds to samples the events that a harness has printed.
func withPrinted(t *testing.T, samples []sample, printed string) []sample {
	t.Helper()
	var current *sample
	seen := map[string]bool{}
	for line := range strings.Lines(printed) {
		if seen[line] {
			continue
		}
		if e := parseEvent(t, line); e.kind == "program" {
			current = &samples[e.line]
			clear(seen)
		} else {
			current.events, seen[line] = append(current.events, e), true
		}
	}
	return samples
}

func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var complaints strings.Builder
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd.Path, err, &complaints)
	}
	return string(out)
}

func parseEvent(t *testing.T, text string) event {
	t.Helper()
	fields := strings.Fields(text)
	line, err := strconv.Atoi(fields[1])
	if err != nil {
		t.Fatal(err)
	}
	e := event{kind: fields[0], line: line, values: map[string]logic.Rat{}}
	for i := 2; i < len(fields); i += 2 {
		value, ok := new(big.Rat).SetString(fields[i+1])
		if !ok {
			t.Fatalf("%s is no number, in %s", fields[i+1], text)
		}
		e.values[fields[i]], _ = logic.ParseRat(value.RatString())
	}
	return e
}
