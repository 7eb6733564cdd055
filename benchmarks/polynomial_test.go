package benchmarks_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invar/invar/analysis"
	"github.com/invar/invar/frontend"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/internal/testkit/gcc"
)

// textbook gives each program of programs/polynomial, the degree of its invariants, and how many
// equalities that are not linear a basis has at its first loop or summary that has any.
var textbook = []struct {
	name               string
	degree, equalities int
}{
	{"cassini", 4, 1}, {"cube_root", 3, 2}, {"extended_gcd", 2, 3}, {"fermat", 2, 1}, {"geometric", 2, 1},
	{"halving", 2, 1}, {"lcm", 2, 1}, {"long_division", 2, 1}, {"recursive_product", 2, 1}, {"square_root", 2, 1},
	{"sum_of_fifth_powers", 6, 1}, {"sum_of_squares", 3, 2}, {"table", 2, 1},
}

func textOf(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("programs", "polynomial", name+".c"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func analyse(ctx context.Context, t *testing.T, text string, opts analysis.Options) analysis.Result {
	t.Helper()
	sys, err := frontend.Parse(t.Context(), "program.c", []byte(text), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	opts.Solver.Name = "builtin"
	result, err := analysis.Analyze(ctx, sys, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTextbookAssertionsAreProved(t *testing.T) {
	for _, p := range textbook {
		if result := analyse(t.Context(), t, textOf(t, p.name), analysis.Options{}); result.Verdict != analysis.Safe {
			t.Errorf("%s is %v", p.name, result.Verdict)
		}
	}
}

func TestBisectionAndWrappingAreProved(t *testing.T) {
	const gauss = "unsigned n = nondet_uint(), s = 0, i = 0; while (i < n) s += ++i;"
	for body, safe := range map[string]bool{
		`int n = unknown(); assume(n >= 0); long lo = 0, hi = n + 1L;
		while (lo + 1 != hi) { long m = lo + (hi - lo) / 2; if (m * m * m > n) hi = m; else lo = m; }
		assert(lo * lo * lo <= n && n < (lo + 1) * (lo + 1) * (lo + 1));`: true,
		`unsigned a = nondet_uint(), b = nondet_uint(), x = a, y = b, p = 0;
		for (; y; x <<= 1, y >>= 1) if (y & 1) p += x;
		assert(p == a * b);`: true,
		gauss + "assert(2 * s == n * (n + 1));": true,
		gauss + "assert(s == n * (n + 1) / 2);": false, // from n = 65536 on
	} {
		ctx, meter := work.Limit(t.Context(), 1_000_000)
		if result := analyse(ctx, t, "int main(void) {"+body+"}", analysis.Options{}); (result.Verdict == analysis.Safe) != safe {
			t.Errorf("%s is %v", body, result.Verdict)
		}
		meter.Stop()
	}
}

func TestTextbookInvariantsAreFoundWithoutAssertions(t *testing.T) {
	assertion := regexp.MustCompile(`assert\(.*`)
	for _, p := range textbook {
		opts := analysis.Options{}
		if p.degree > 3 {
			opts.Degree = p.degree
		}
		var equalities, degree int
		for _, inv := range analyse(t.Context(), t, assertion.ReplaceAllString(textOf(t, p.name), ""), opts).Invariants {
			if equalities > 0 {
				break
			}
			for _, f := range inv.Formula.Conjuncts() {
				equalities += min(1, len(inv.Defined.For(f)))
			}
			for _, monomial := range inv.Defined {
				degree = max(degree, len(monomial.Args))
			}
		}
		if equalities != p.equalities || degree != p.degree {
			t.Errorf("%s has %d equalities up to degree %d, want %d up to %d", p.name, equalities, degree, p.equalities, p.degree)
		}
	}
}

// mutate changes one operator or constant of text, outside its comment.
func mutate(rng *rand.Rand, text string) string {
	swaps := map[string]string{" + ": " - ", " - ": " + ", " < ": " <= ", " <= ": " < ", " > ": " >= ", " >= ": " > ", " 0": " 1", " 1": " 2", " 2": " 3"}
	_, text, _ = strings.Cut(text, "\n")
	sites := regexp.MustCompile(` (\+|-|<=?|>=?) | [012]\b`).FindAllStringIndex(text, -1)
	at := sites[rng.IntN(len(sites))]
	return text[:at[0]] + swaps[text[at[0]:at[1]]] + text[at[1]:]
}

// harness runs a mutant on small inputs. It gives up a run that overflows or goes on for long.
const harness = `
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
static sigjmp_buf end;
static int fuel, failed;
static void stop(int signal) { siglongjmp(end, 1); }
static int burn(int c) { if (--fuel < 0) stop(0); return c; }
static void try(int (*mutant)(void)) {
  signal(SIGILL, stop); signal(SIGTRAP, stop);
  failed = 0;
  for (volatile int run = 0; run < 200; run++) { fuel = 2000; if (!sigsetjmp(end, 1)) mutant(); }
  printf("%d\n", failed);
}
#define unknown() (rand() % 16 - 2)
#define assume(c) ((c) ? 0 : (stop(0), 0))
#define assert(c) ((c) ? 0 : (failed = 1, stop(0), 0))
#define while(c) while (burn(c))
#define if(c) if (burn(c))
`

func TestMutantsThatFailAreNeverSafe(t *testing.T) {
	const perProgram, budget = 3, 40_000
	rng := rand.New(rand.NewPCG(1, 7))
	var mutants []string
	program, calls := harness, ""
	for _, p := range textbook {
		for range perProgram {
			mutant, suffix := mutate(rng, textOf(t, p.name)), fmt.Sprint(len(mutants))
			mutants, calls = append(mutants, mutant), calls+"try(main"+suffix+");"
			program += strings.NewReplacer("main(", "main"+suffix+"(", "times(", "times"+suffix+"(").Replace(mutant)
		}
	}
	fails := gcc.Printed(t, program+"int main(void) {"+calls+"}", "-w", "-fsanitize=signed-integer-overflow", "-fsanitize-undefined-trap-on-error")
	// A counterexample would end the analysis before any polynomial is guessed.
	others := slices.DeleteFunc(analysis.Choices("without"), func(step string) bool { return step == "bounds" || step == "polynomials" })
	failing := 0
	for i, mutant := range mutants {
		if fails[i] == "0" {
			continue
		}
		failing++
		ctx, meter := work.Limit(t.Context(), budget)
		if analyse(ctx, t, mutant, analysis.Options{Without: others}).Verdict == analysis.Safe {
			t.Errorf("this fails under gcc, but is safe:\n%s", mutant)
		}
		meter.Stop()
	}
	if failing < len(mutants)/2 {
		t.Errorf("only %d of %d mutants fail under gcc", failing, len(mutants))
	}
}
