package smt

import (
	"fmt"
	"maps"
	"os/exec"
	"slices"
	"strings"

	"github.com/invar/invar/smt/internal/text"
)

// A known solver runs as a command, or else as Z3's library.
type known struct {
	name, debianPackage string
	command             []string
}

// knownSolvers is in the order in which auto prefers them.
var knownSolvers = []known{
	{"z3", "z3", []string{"z3", "-in", "-smt2"}},
	{"cvc5", "cvc5", []string{"cvc5", "--incremental", "--lang=smt2"}},
	{"libz3", "libz3-4", nil},
}

// Names returns the names of all solvers that c could choose, "auto" aside.
func (c Config) Names() []string {
	names := []string{"builtin"}
	for _, k := range knownSolvers {
		names = append(names, k.name)
	}
	for _, name := range slices.Sorted(maps.Keys(c.Commands)) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (c Config) backend(name string) (backend, error) {
	switch {
	case len(c.Commands[name]) > 0:
	case name == "auto":
		return newAuto(c), nil
	case name == "builtin":
		return &inProcess{budget: fullBudget, isLast: true}, nil
	}
	return c.external(name)
}

func (c Config) external(name string) (*external, error) {
	if command := c.Commands[name]; len(command) > 0 {
		return newProcess(name, command, fmt.Sprintf("check its command %q in the config", command[0]))
	}
	at := slices.IndexFunc(knownSolvers, func(k known) bool { return k.name == name })
	if at < 0 {
		return nil, fmt.Errorf("there is no solver %q: choose auto, %s, or add it to the config", name, strings.Join(c.Names(), ", "))
	}
	k := knownSolvers[at]
	advice := fmt.Sprintf("install it (apt-get install %s) or use --solver builtin", k.debianPackage)
	if k.command != nil {
		return newProcess(name, k.command, advice)
	}
	if err := text.FindZ3(); err != nil {
		return nil, &Failure{name, fmt.Sprintf("was not loaded (%v): %s", err, advice)}
	}
	return &external{name: name, connect: text.OpenZ3}, nil
}

func newProcess(name string, command []string, advice string) (*external, error) {
	if _, err := exec.LookPath(command[0]); err != nil {
		return nil, &Failure{name, "was not found on PATH: " + advice}
	}
	return &external{name: name, connect: func() (text.Channel, error) { return text.Start(command) }}, nil
}
