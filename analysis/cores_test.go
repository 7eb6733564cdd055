package analysis_test

import (
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/invar/invar/analysis"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

// longClimb takes enough rounds for auto to fork.
const longClimb = `int fib(int n) { return n < 2 ? n : fib(n - 2) + fib(n - 1); } int main(void) { assert(fib(17) == 1597); }`

func TestConcurrentStepsGiveTheAnswerOfOneCore(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	stamps := regexp.MustCompile(`(?m)^.* ms `)
	// The step values runs ahead, and finds a proof. Without it, pdr decides, and
	// what has run ahead is dropped.
	for step, without := range map[string][]string{"values": nil, "pdr": {"values"}} {
		answer := func(cores int) (result, log, dump string) {
			runtime.GOMAXPROCS(cores)
			var lines, script strings.Builder
			r := analyze(t, longClimb, analysis.Options{Without: without, Log: &lines, Solver: smt.Config{Dump: &script}})
			r.Stats.Time = 0
			return fmt.Sprint(r.Verdict, r.Stats, last(r, system.Function).Formula), stamps.ReplaceAllString(lines.String(), ""), script.String()
		}
		result, log, dump := answer(1)
		if !strings.Contains(log, step+": decided") || !strings.Contains(dump, "(reset)") {
			t.Errorf("%s did not decide after a fork:\n%s", step, log)
		}
		if result2, log2, dump2 := answer(2); result2 != result || log2 != log || dump2 != dump {
			t.Errorf("one core: %s\n%s\ntwo cores: %s\n%s", result, log, result2, log2)
		}
	}
}

func TestTheDumpOfBothCoresIsOneScript(t *testing.T) {
	var dump strings.Builder
	r := analyze(t, longClimb, analysis.Options{Solver: smt.Config{Dump: &dump}})
	z3 := exec.CommandContext(t.Context(), "z3", "-in")
	z3.Stdin = strings.NewReader(dump.String())
	replay, err := z3.Output()
	if answers := regexp.MustCompile(`(?m)^(un)?sat$`).FindAll(replay, -1); err != nil || len(answers) != r.Stats.Queries {
		t.Errorf("%d answers to %d queries: %v", len(answers), r.Stats.Queries, err)
	}
}

func TestTheDumpHasBothCoresAfterASolverFails(t *testing.T) {
	var dump strings.Builder
	config := smt.Config{Dump: &dump, Commands: map[string][]string{"broken": {"false"}}}
	_, err := analysis.Analyze(t.Context(), parse(t, longClimb), analysis.Options{Solver: config, CertifyWith: "broken"})
	if _, failed := errors.AsType[*smt.Failure](err); !failed {
		t.Fatalf("error %v", err)
	}
	if !strings.Contains(dump.String(), "(reset)") {
		t.Error("the queries of the second core are missing")
	}
}
