// Package explain puts what is known of a C program into words: why a check is open,
// which functions no run reaches, and what an invariant need not say. It reads ir and
// the facts of package values, and nothing relies on it.
package explain

import (
	"cmp"
	"slices"
	"sync"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/values"
	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/system"
)

// An Explainer implements csource.Explainer. It does no work until it is asked, and
// is safe for concurrent use.
type Explainer struct {
	program  *ir.Program
	facts    func() *values.Result
	code     func() *code
	contexts func() map[*ir.Function][]*values.Context
	wording  sync.Mutex // a reason adds to the code's traces
}

// New returns the Explainer of p. The function facts returns a Result that has
// Contexts, or nil if there is none.
func New(p *ir.Program, facts func() *values.Result) *Explainer {
	e := &Explainer{program: p, facts: sync.OnceValue(facts), code: sync.OnceValue(func() *code { return index(p) })}
	e.contexts = sync.OnceValue(e.listContexts)
	return e
}

// listContexts returns all the Contexts of each function, in the order of the calls.
func (e *Explainer) listContexts() map[*ir.Function][]*values.Context {
	contexts, seen := map[*ir.Function][]*values.Context{}, map[*values.Context]bool{nil: true}
	var visit func(f *ir.Function, c *values.Context)
	visit = func(f *ir.Function, c *values.Context) {
		if seen[c] {
			return
		}
		seen[c], contexts[f] = true, append(contexts[f], c)
		for _, call := range e.code().uses[f].calls {
			visit(call.Callee, c.Callee(call))
		}
	}
	if facts := e.facts(); facts != nil {
		visit(e.program.Start, facts.Context(e.program.Start))
	}
	return contexts
}

// Function implements csource.Explainer.
func (e *Explainer) Function(a *system.Assertion) string {
	if f := e.code().failures[a]; f != nil && f.function != e.program.Start {
		return f.function.Name
	}
	return ""
}

// Coverage implements csource.Explainer.
func (e *Explainer) Coverage() csource.Coverage {
	c := csource.Coverage{Unreached: slices.Clone(e.program.Uncalled)}
	listed := map[string]bool{}
	for _, f := range e.program.Functions {
		if f != e.program.Entry && e.facts() != nil && !e.facts().Reached[f] {
			if f.At.Position.File != "" && !e.isPrimitive(f.Name) {
				c.Unreached = append(c.Unreached, csource.Function{Name: f.Name, At: f.At})
			}
			continue
		}
		for _, call := range e.code().uses[f].externals {
			if !call.Library && isIdentifier(call.Name) && !listed[call.Name] {
				listed[call.Name], c.Bodiless = true, append(c.Bodiless, csource.Function{Name: call.Name, At: call.At})
			}
		}
	}
	for _, list := range []*[]csource.Function{&c.Unreached, &c.Bodiless} {
		slices.SortFunc(*list, func(f, g csource.Function) int {
			p, q := f.At.Position, g.At.Position
			return cmp.Or(cmp.Compare(p.File, q.File), p.Line-q.Line, cmp.Compare(f.Name, g.Name))
		})
		*list = slices.CompactFunc(*list, func(f, g csource.Function) bool { return f.Name == g.Name && f.At.Position == g.At.Position })
	}
	return c
}

func (e *Explainer) isPrimitive(name string) bool {
	return slices.ContainsFunc(e.program.Primitives, func(p *csource.Primitive) bool { return p.Name == name })
}
