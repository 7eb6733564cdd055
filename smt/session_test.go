package smt_test

import (
	"bytes"
	"errors"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invar/invar/internal/testkit/random"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
)

func open(t *testing.T, config smt.Config) *smt.Session {
	t.Helper()
	s, err := smt.Open(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func check(t *testing.T, s smt.Solver, facts []*logic.Formula, assumptions ...*logic.Formula) smt.Answer {
	t.Helper()
	answer, err := s.Check(t.Context(), facts, assumptions...)
	if err != nil {
		t.Fatalf("%v: %v", slices.Concat(facts, assumptions), err)
	}
	return answer
}

// queries calls ask with seeded queries that share facts as an engine's do.
func queries(seeds uint64, ask func(facts, assumptions []*logic.Formula)) {
	sorts := [][]logic.Sort{
		{logic.Real, logic.Real, logic.Real, logic.Bool},
		{logic.Int, logic.Int, logic.Int, logic.Int, logic.Bool, logic.Bool},
		{logic.Int, logic.Int, logic.Real, logic.Bool},
	}
	for seed := range seeds {
		r := random.New(seed, sorts[seed%3]...)
		facts := []*logic.Formula{r.Formula(2)}
		for range 8 {
			facts = append(facts[:1+r.IntN(len(facts))], r.Formula(r.IntN(3)))
			var assumptions []*logic.Formula
			for range r.IntN(5) {
				assumptions = append(assumptions, r.Formula(r.IntN(2)))
			}
			ask(facts, assumptions)
		}
	}
}

func TestBackEndsAgreeWithZ3(t *testing.T) {
	for name, seeds := range map[string]uint64{"builtin": 400, "auto": 30, "libz3": 30, "cvc5": 15} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, z3 := open(t, smt.Config{Name: name}), open(t, smt.Config{Name: "z3"})
			outcomes, unknown := map[bool]int{}, 0
			queries(seeds, func(facts, assumptions []*logic.Formula) {
				got, err := s.Check(t.Context(), facts, assumptions...)
				if errors.Is(err, smt.ErrUnknown) {
					unknown++
					return
				} else if err != nil {
					t.Fatal(err)
				}
				outcomes[got.Sat]++
				if got.Sat {
					return // the session has checked the model
				}
				core := slices.Clone(facts)
				for _, i := range got.Core {
					core = append(core, assumptions[i])
				}
				if check(t, z3, core).Sat {
					t.Fatalf("Z3 satisfies the core %v", core)
				}
			})
			if min(outcomes[true], outcomes[false]) < int(seeds) || unknown > int(seeds)/100 {
				t.Errorf("answers: %v, and %d unknown", outcomes, unknown)
			}
		})
	}
}

// The built-in solver keeps on its trail what two queries share, and encodes the rest
// on top of that. Long runs of queries from few formulas make the most of this.
func TestBuiltinAgreesWithZ3OverLongSessions(t *testing.T) {
	s, z3 := open(t, smt.Config{Name: "builtin"}), open(t, smt.Config{Name: "z3"})
	for seed := range uint64(12) {
		r := random.New(seed, logic.Real, logic.Real, []logic.Sort{logic.Real, logic.Int}[seed%2], logic.Bool, logic.Bool)
		pool, query := []*logic.Formula{r.Constraint(), r.Constraint()}, []*logic.Formula{logic.True()}
		pick := func() *logic.Formula { return logic.Iff(pool[r.IntN(len(pool))], logic.Truth(r.IntN(2) == 0)) }
		for range 150 {
			made := []*logic.Formula{r.Formula(0), logic.And(pick(), pick()), logic.Or(pick(), pick(), pick()), logic.Ite(pick(), pick(), pick())}
			pool = append(pool, made[r.IntN(len(made))])
			query = append(query[:max(1, len(query)-r.IntN(4))], pick(), pool[len(pool)-1])
			got, err := s.Check(t.Context(), query[:1], query[1:]...)
			if errors.Is(err, smt.ErrUnknown) || got.Sat {
				continue // the session has checked the model
			} else if err != nil {
				t.Fatal(err)
			}
			var core []*logic.Formula
			for _, i := range got.Core {
				core = append(core, query[1+i])
			}
			if check(t, z3, core).Sat {
				t.Fatalf("seed %d: Z3 satisfies the core %v", seed, core)
			}
			query = query[:1+got.Core[len(got.Core)-1]]
		}
	}
}

func TestBuiltinRefutesParityWithoutBounds(t *testing.T) {
	r := random.New(0, logic.Int, logic.Int, logic.Int)
	x, y, z, two := r.Numbers[0].Term(), r.Numbers[1].Term(), r.Numbers[2].Term(), logic.Integer(2)
	facts := []*logic.Formula{logic.Eq(x, y.Scale(two)), logic.Eq(x, z.Scale(two).Plus(logic.Integer(1)))}
	if check(t, open(t, smt.Config{Name: "builtin"}), facts).Sat {
		t.Error("x is both even and odd")
	}
}

func TestDumpReplays(t *testing.T) {
	var dump bytes.Buffer
	s := open(t, smt.Config{Name: "builtin", Dump: &dump})
	var want []string
	queries(6, func(facts, assumptions []*logic.Formula) {
		want = append(want, map[bool]string{true: "sat", false: "unsat"}[check(t, s, facts, assumptions...).Sat])
	})
	for _, command := range [][]string{{"z3", "-in"}, {"cvc5", "--incremental", "--lang=smt2", "--strict-parsing"}} {
		replay := exec.Command(command[0], command[1:]...)
		replay.Stdin = bytes.NewReader(dump.Bytes())
		output, err := replay.Output()
		if got := regexp.MustCompile(`(?m)^(un)?sat$`).FindAllString(string(output), -1); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %v\n%s", command[0], err, output)
		}
	}
}

// In these modes the solvers start with :print-success on, and Z3 quotes an echo
// and refuses an Int where a Real belongs.
func TestSolversInTheirStrictModes(t *testing.T) {
	for _, command := range [][]string{
		{"z3", "-in", "smtlib2_compliant=true"},
		{"cvc5", "--incremental", "--lang=smt2", "--strict-parsing", "--print-success"},
	} {
		s := openStandIn(t, command)
		if err := s.SelfTest(t.Context()); err != nil {
			t.Errorf("%s: %v", command[0], err)
		}
		queries(6, func(facts, assumptions []*logic.Formula) { check(t, s, facts, assumptions...) })
	}
}

func TestOpenExplainsWhatIsMissing(t *testing.T) {
	t.Setenv("PATH", "")
	var failure *smt.Failure
	if _, err := smt.Open(smt.Config{Name: "cvc5"}); !errors.As(err, &failure) || !strings.Contains(err.Error(), "apt-get install cvc5") {
		t.Errorf("missing solver: %v", err)
	}
	if _, err := smt.Open(smt.Config{Name: "yices"}); err == nil || errors.As(err, &failure) {
		t.Errorf("unknown solver: %v", err)
	}
}
