package differential

import (
	"context"
	_ "embed"
	"flag"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/invar/invar/analysis"
	"github.com/invar/invar/frontend"
	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/internal/testkit/gcc"
	"github.com/invar/invar/internal/testkit/randomc"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

//go:embed testdata/floats.h
var floatHarness string

var floatPrograms = flag.Int("floats", 15, "how many floating-point programs to try")

const floatInputs = `#include <assert.h>
#include <math.h>
float __VERIFIER_nondet_float(void);
double __VERIFIER_nondet_double(void);
int __VERIFIER_nondet_int(void);
#define FLOAT __VERIFIER_nondet_float
#define DOUBLE __VERIFIER_nondet_double
#define MORE(...) __VERIFIER_nondet_int()
`

// A floatRun is the states at the head of the loop, as the rules write them.
type floatRun struct {
	states [][]logic.Rat
	fails  bool
}

// The rules must allow each step that gcc's code takes, which is a far sharper demand than
// that the invariants hold. Those are held against the runs too.
func TestRoundedRulesAllowWhatGCCComputes(t *testing.T) {
	solver, err := smt.Open(smt.Config{})
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	var c tally
	for done := 0; done < *floatPrograms && !t.Failed(); done += batchSize {
		first := *seed + uint64(done)
		for i, runs := range observeFloats(t, first, min(batchSize, *floatPrograms-done)) {
			text := floatInputs + "int main(void) {\n" + randomc.Floats(first+uint64(i)) + "}\n"
			if err := c.judgeFloats(t, solver, text, runs); err != nil {
				t.Errorf("seed %d: %v\n%s", first+uint64(i), err, text)
			}
		}
		t.Logf("%d programs, %d steps, %d failures, %d constraints", c.analyses, c.states, c.failures, c.constraints)
	}
	if c.states == 0 || c.failures == 0 || c.constraints == 0 {
		t.Errorf("too little was compared: %+v", c)
	}
}

// observeFloats returns the runs of n programs.
func observeFloats(t *testing.T, first uint64, n int) [][]floatRun {
	text, calls := floatHarness, ""
	for i := range n {
		text += fmt.Sprintf("static void program%d(void) {\n%s}\n", i, randomc.Floats(first+uint64(i)))
		calls += fmt.Sprintf("srand(%d); run(%d, program%[2]d);\n", first+uint64(i), i)
	}
	printed, err := gcc.Run(t.Context(), gcc.Compile(t, text+"int main(void) {\n"+calls+"}\n", "-w", "-lm"))
	if err != nil {
		t.Fatal(err)
	}
	runs := make([][]floatRun, n)
	var run *floatRun
	for line := range strings.Lines(printed) {
		switch words := strings.Fields(line); words[0] {
		case "run":
			i, _ := strconv.Atoi(words[1])
			runs[i] = append(runs[i], floatRun{})
			run = &runs[i][len(runs[i])-1]
		case "fail":
			run.fails = true
		default:
			run.states = append(run.states, floatState(t, words[1:]))
		}
	}
	return runs
}

func floatState(t *testing.T, words []string) (state []logic.Rat) {
	for i, word := range words {
		infinity := ir.Type{Kind: ir.Float, Bits: 32 * (1 + i/3)}.Format().Overflow()
		switch x, err := strconv.ParseFloat(word, 64); {
		case strings.HasSuffix(word, "nan"):
			state = append(state, infinity.Add(infinity))
		case err != nil:
			t.Fatal(err)
		case math.IsInf(x, 0):
			state = append(state, infinity.Mul(logic.Integer(int64(math.Copysign(1, x)))))
		default:
			state = append(state, logic.FromBig(new(big.Rat).SetFloat64(x)))
		}
	}
	return state
}

func (c *tally) judgeFloats(t *testing.T, solver *smt.Session, text string, runs []floatRun) error {
	sys, err := frontend.Parse(t.Context(), "floats.c", []byte(text), frontend.Options{Floats: "ieee"})
	if err != nil {
		return err
	}
	const budget = 4_000
	ctx, meter := work.Limit(t.Context(), budget)
	defer meter.Stop()
	result, err := analysis.Analyze(ctx, sys, analysis.Options{})
	if err != nil {
		return err
	}
	c.analyses++
	inv := result.Invariants[slices.IndexFunc(sys.Locations, func(l *system.Location) bool { return l.Kind == system.Loop })]
	steps := floatSteps{t.Context(), solver, sys, inv.Location}
	for _, run := range runs {
		var last []logic.Rat
		for _, state := range run.states {
			if ok, err := steps.allows(last, state); !ok {
				return fmt.Errorf("no rule leads from %v to %v (error: %w)", last, state, err)
			}
			if ok, err := steps.possible(inv.Formula, steps.holding(inv.Location.Vars, state)); !ok {
				return fmt.Errorf("%v is outside %v (error: %w)", state, inv.Formula, err)
			}
			last, c.states = state, c.states+1
		}
		if run.fails {
			c.failures++
			if ok, err := steps.allows(last, nil); !ok || result.Verdict == analysis.Safe {
				return fmt.Errorf("the assertion fails after %v, but the rules or the verdict %s deny it (error: %w)", last, result.Verdict, err)
			}
		}
	}
	if inv.Formula != logic.True() {
		c.constraints += len(inv.Formula.Conjuncts())
	}
	return nil
}

// floatSteps answers questions about the one loop of a System.
type floatSteps struct {
	ctx    context.Context
	solver *smt.Session
	sys    *system.System
	loop   *system.Location
}

// allows reports whether a rule leads from one state to another. Nil is the start, or the failure.
func (s floatSteps) allows(from, to []logic.Rat) (bool, error) {
	var ways []*logic.Formula
	for _, r := range s.sys.Rules {
		if (len(r.Sources) == 0) != (from == nil) || to == nil && r.Fails == nil || to != nil && r.Target != s.loop {
			continue
		}
		way := r.Body
		if from != nil {
			way = logic.And(way, s.holding(r.Sources[0].Vars, from))
		}
		for i, arg := range r.Args {
			way = logic.And(way, s.equal(arg.Term, i, to))
		}
		ways = append(ways, way)
	}
	return s.possible(logic.Or(ways...))
}

func (s floatSteps) possible(facts ...*logic.Formula) (bool, error) {
	answer, err := s.solver.Check(s.ctx, facts)
	return answer.Sat, err
}

func (s floatSteps) holding(vars []*logic.Var, state []logic.Rat) *logic.Formula {
	all := logic.True()
	for i, v := range vars {
		all = logic.And(all, s.equal(v.Term(), i, state))
	}
	return all
}

// equal says that x has the value of the loop's i-th variable in state. A NaN has either sign.
func (s floatSteps) equal(x logic.Term, i int, state []logic.Rat) *logic.Formula {
	k := slices.Index(randomc.FloatVariables, s.loop.Vars[i].Name())
	if k < 0 {
		return logic.True()
	}
	value := logic.Const(state[k])
	if state[k].Cmp(ir.Type{Kind: ir.Float, Bits: 32 * (1 + k/3)}.Format().Overflow()) > 0 {
		return logic.Or(logic.Eq(x, value), logic.Eq(x, value.Neg()))
	}
	return logic.Eq(x, value)
}
