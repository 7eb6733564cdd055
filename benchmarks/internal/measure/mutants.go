package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

// mutants changes the programs of c-arrays until gcc's code is seen to fail, and prints how
// many of those invar refutes.
func mutants(b *bench) {
	const (
		perFile, tries = 2, 8
		safe, unsafe   = 0, 1 // exit statuses
	)
	rng := rand.New(rand.NewPCG(1, 0))
	var failing, refuted, wrong int
	for _, file := range b.files("c-arrays/*.c") {
		text, err := os.ReadFile(file)
		if err != nil {
			log.Fatal(err)
		}
		kept := 0
		for _, m := range mutationsOf(string(text), rng, tries) {
			if kept == perFile || !b.failsUnderGCC(m.text) {
				continue
			}
			kept++
			path := b.save("mutant.c", m.text)
			status := execute(time.Minute, b.invar, path, "--timeout", fileLimit.String()).status
			// A run that fails early would hide a wrong proof.
			switch unrefuted := execute(time.Minute, b.invar, path, "--timeout", "2s", "--without", "random-runs").status; {
			case status == safe || unrefuted == safe:
				wrong++
				fmt.Printf("WRONG verdict for %s, %s\n", filepath.Base(file), m.change)
			case status == unsafe:
				refuted++
			default:
				fmt.Printf("    undecided: %s, %s\n", filepath.Base(file), m.change)
			}
		}
		failing += kept
	}
	share("c-arrays: failing mutants that are refuted", refuted, failing, 0.9)
	share("c-arrays: failing mutants that are never called safe", failing-wrong, failing, 1)
}

// A mutation is a program with one token changed.
type mutation struct{ text, change string }

var (
	// cToken takes a comment or a directive whole, except for an ACSL assertion.
	cToken = regexp.MustCompile(`//@|//.*|#.*|(?s:/\*.*?\*/)|\w+|\+\+|--|->|[-+<>=!]=?`)
	swaps  = map[string]string{
		"+": "-", "-": "+", "+=": "-=", "<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "==",
		"0": "1", "1": "2", "2": "3", "3": "2", "4": "5", "5": "4", "6": "7",
	}
)

// mutationsOf returns up to count different ones, of operators and small constants.
func mutationsOf(text string, rng *rand.Rand, count int) (all []mutation) {
	for _, at := range cToken.FindAllStringIndex(text, -1) {
		before, old, after := text[:at[0]], text[at[0]:at[1]], text[at[1]:]
		if swapped := swaps[old]; swapped != "" {
			line, column := strings.Count(before, "\n")+1, at[0]-strings.LastIndexByte(before, '\n')
			all = append(all, mutation{before + swapped + after, fmt.Sprintf("%d:%d with %s for %s", line, column, swapped, old)})
		}
	}
	rng.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all[:min(count, len(all))]
}

// driver runs a program on small inputs, each run in a process of its own. It succeeds if
// an assertion fails in a run that the sanitizers have not stopped before.
const driver = `#include <stdlib.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
enum { FAILED = 42 };
const char *__asan_default_options(void) { return "symbolize=0:detect_leaks=0"; }
int unknown_int(void) { return rand() %% 10 - 2; }
static int *array(int length) {
  int *a = malloc(length * sizeof *a);
  while (length--) a[length] = unknown_int();
  return a;
}
#define CHECK(c) if (c) ; else _exit(FAILED)
#define main entry
%s
#undef main
static void run(void) { %s }
int main(void) {
  for (int seed = 1, status; seed <= 40; seed++) {
    if (!fork()) {
      setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = 10000}, 0);
      srand(seed), run(), _exit(0);
    }
    if (wait(&status) > 0 && WIFEXITED(status) && WEXITSTATUS(status) == FAILED) return 0;
  }
  return 1;
}
`

var (
	mainParameters = regexp.MustCompile(`\bmain *\((.*)\)`)
	intParameter   = regexp.MustCompile(`int *(\*?) *(\w+)`)
	requirement    = regexp.MustCompile(`requires ([^\\;]*);`)
	lastIndex      = regexp.MustCompile(`\(0 *\.\.([^)]*)\)`)
)

// failsUnderGCC reports whether a program of the suite breaks an assertion, with no undefined
// behaviour before. Its main takes numbers, and arrays of one length.
func (b *bench) failsUnderGCC(text string) bool {
	length, call := "16", ""
	if last := lastIndex.FindStringSubmatch(text); last != nil {
		length = last[1] + " + 1"
	}
	var arguments []string
	for _, p := range intParameter.FindAllStringSubmatch(mainParameters.FindStringSubmatch(text)[1], -1) {
		if p[1] == "*" {
			arguments = append(arguments, "array("+length+")")
		} else {
			arguments, call = append(arguments, p[2]), call+"int "+p[2]+" = unknown_int(); "
		}
	}
	for _, r := range requirement.FindAllStringSubmatch(text, -1) {
		call += "if (" + r[1] + ") "
	}
	call += "entry(" + strings.Join(arguments, ", ") + ");"
	source, program := b.save("driver.c", fmt.Sprintf(driver, strings.ReplaceAll(text, "//@ assert", "CHECK"), call)), filepath.Join(b.scratch, "driver")
	typical(1, "gcc", "-w", "-fsanitize=address,undefined", "-fsanitize-undefined-trap-on-error", "-o", program, source)
	return execute(time.Minute, program).status == 0
}
