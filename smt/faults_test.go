package smt_test

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
)

// standIn returns a solver that runs one shell command for check-sat, and
// another for get-value.
func standIn(onCheck, onValues string) []string {
	return []string{"sh", "-c", `while read -r line; do case $line in
		'(echo'*) line=${line#'(echo '}; echo "${line%')'}";;
		'(get-info'*) echo unsupported;;
		'(check-sat'*) ` + onCheck + `;;
		'(get-value'*) ` + onValues + `;;
	esac; done`}
}

func openStandIn(t *testing.T, command []string) *smt.Session {
	t.Helper()
	return open(t, smt.Config{Name: "mine", Commands: map[string][]string{"mine": command}})
}

// positive is a query that has a model, in the one variable v0.
func positive(sort logic.Sort) []*logic.Formula {
	return []*logic.Formula{logic.Lt(logic.Term{}, logic.NewVar("x", sort).Term())}
}

func TestFaultsNameTheSolverAndTheCause(t *testing.T) {
	for name, c := range map[string]struct {
		command []string
		cause   string
	}{
		"dies at once":   {[]string{"sh", "-c", "echo no licence >&2; exit 7"}, "exit status 7"},
		"crashes":        {standIn("kill -KILL $$", ":"), "signal: killed"},
		"says nothing":   {standIn(":", ":"), "no answer"},
		"error":          {standIn(`echo '(error "out of memory")'; echo unsat`, ":"), "out of memory"},
		"warning":        {standIn("echo WARNING: pop ignored; echo unsat", ":"), "pop ignored"},
		"two answers":    {standIn("echo unsat; echo sat", ":"), "unsat sat"},
		"no solver":      {[]string{"sh", "-c", "echo banana; sleep 60"}, "banana"},
		"cut off":        {standIn("echo sat", "printf '((v0 1'; exit"), "ended early"},
		"half an answer": {standIn("printf uns", ":"), `"uns"`},
		"half a model":   {standIn("echo sat", "printf '((v0 1'"), "((v0 1"},
		"wrong model":    {standIn("echo sat", "echo '((v0 0))'"), "does not satisfy"},
		"wrong sort":     {standIn("echo sat", "echo '((v0 true))'"), "(v0 true)"},
		"fraction":       {standIn("echo sat", "echo '((v0 0.5))'"), "(v0 0.5)"},
		"flood":          {standIn("yes '; "+strings.Repeat("x", 100)+"'", ":"), "without end"},
		"endless line":   {standIn("cat /dev/zero", ":"), "without end"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := openStandIn(t, c.command).Check(t.Context(), positive(logic.Int))
			if f, ok := errors.AsType[*smt.Failure](err); !ok || f.Solver != "mine" || !strings.Contains(err.Error(), c.cause) {
				t.Errorf("got %v, want a failure with %q", err, c.cause)
			}
		})
	}
}

func TestHarmlessOddities(t *testing.T) {
	const model = "echo '((v0 1))'"
	for name, command := range map[string][]string{
		"comments":         standIn("echo '; thinking'; echo sat; echo '; done'", model),
		"standard error":   standIn("echo WARNING >&2; echo sat", model),
		"echo in comment":  standIn(`echo sat; echo '; (echo "invar 4")'`, model),
		"quoted symbol":    standIn("echo sat", "echo '((|v0| 1.0))'"),
		"success":          standIn("echo success; echo sat", model),
		"Reals_Ints value": standIn("echo sat", "echo '((v0 (/ (to_real 1) (to_real 3))))'"),
		"one crash":        standIn(fmt.Sprintf("mkdir %q && exit; echo sat", filepath.Join(t.TempDir(), "crashed")), model),
	} {
		if answer, err := openStandIn(t, command).Check(t.Context(), positive(logic.Real)); err != nil || !answer.Sat {
			t.Errorf("%s: %v, %v", name, answer, err)
		}
	}
}

// Only a response without quotes or parentheses must be followed by white space
// (SMT-LIB 2.6 §4.1.2), and that need not be a line break.
func TestResponsesNeedNoLineBreaks(t *testing.T) {
	command := standIn("printf 'sat '", "printf '((v0 1))'")
	command[2] = strings.Replace(command[2], `echo "${line`, `printf %s "${line`, 1)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if answer, err := openStandIn(t, command).Check(ctx, positive(logic.Int)); err != nil || !answer.Sat {
		t.Errorf("%v, %v", answer, err)
	}
}

func TestHangIsReported(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
	defer cancel()
	s := openStandIn(t, standIn("sleep 60", ":"))
	_, err := s.Check(ctx, positive(logic.Int))
	if troubles := fmt.Sprint(s.Troubles()); !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(troubles, `"mine" gave no answer`) {
		t.Errorf("error %v, troubles %s", err, troubles)
	}
}

// After a first model, a solver that survives errors gets get-value before it has
// answered. Only that command may then fail, and only after unsat.
func TestValuesAreAskedForEarly(t *testing.T) {
	const refusal = `echo '(error "no model")'`
	for _, c := range []struct{ onCheck, onValues, want string }{
		{"echo sat", "echo '((v0 2))'", "true <nil>"},
		{"echo unsat", refusal, "false <nil>"},
		{"echo sat", refusal, "no model"},
		{`echo '(error "lost")'; echo unsat`, ":", "lost"},
	} {
		// The first answer is given once in all, so a restart does not mend a fault.
		first := fmt.Sprintf("mkdir %q 2>/dev/null && first=1 || first=", filepath.Join(t.TempDir(), "answered"))
		command := standIn(first+`; if [ $first ]; then echo sat; else `+c.onCheck+"; fi", `if [ $first ]; then echo '((v0 1))'; else `+c.onValues+"; fi")
		command[2] = strings.Replace(command[2], "'(get-info'*)", "*:error-behavior*) echo '(:error-behavior continued-execution)';; '(get-info'*)", 1) //nolint:misspell // the standard's keyword
		s := openStandIn(t, command)
		if _, err := s.Check(t.Context(), positive(logic.Int)); err != nil {
			t.Fatal(err)
		}
		answer, err := s.Check(t.Context(), positive(logic.Int))
		if got := fmt.Sprint(answer.Sat, " ", err); !strings.Contains(got, c.want) {
			t.Errorf("%s, then %s: got %s, want %s", c.onCheck, c.onValues, got, c.want)
		}
	}
}
