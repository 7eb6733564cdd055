package explain

import (
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/system"
)

// A code is an index of a program.
type code struct {
	failures    map[*system.Assertion]*failure
	definitions map[*ir.Var][]ir.Step // the steps that name a variable and set it
	uses        map[*ir.Function]*uses
	loops       map[system.Position][]*uses // a macro may put several at one place
	named       map[string][]*ir.Var        // the cells of all variables
	owners      map[*ir.Var]string          // the functions of those that are not static

	// traced has the sources that are known, since a thousand checks may ask about one sum.
	traced map[lead]string
}

// A failure is the place where an assertion is broken.
type failure struct {
	function *ir.Function
	block    *ir.Block
	tests    []*ir.Block // those that end in a Branch to it, in order
}

// uses are what some blocks mention, apart from what their callees do.
type uses struct {
	vars      map[*ir.Var]bool
	indirect  bool // they may also use whatever is exposed
	calls     []*ir.Call
	externals []*ir.External
}

func index(p *ir.Program) *code {
	c := &code{
		failures: map[*system.Assertion]*failure{}, definitions: map[*ir.Var][]ir.Step{}, uses: map[*ir.Function]*uses{},
		loops: map[system.Position][]*uses{}, named: map[string][]*ir.Var{}, owners: map[*ir.Var]string{}, traced: map[lead]string{},
	}
	for _, o := range p.Globals {
		c.name("", o.Cells)
	}
	for _, f := range slices.Concat([]*ir.Function{p.Start}, p.Functions) {
		c.uses[f] = usesOf(f.Blocks)
		c.name(f.Name, f.Params)
		for _, b := range f.Blocks {
			if fail, ok := b.End.(*ir.Fail); ok {
				c.failures[fail.Assertion] = &failure{function: f, block: b}
			}
			if at := b.Point; at != nil && at.Loop != nil && b.Index <= at.Loop.Done.Index {
				c.loops[at.At.Position] = append(c.loops[at.At.Position], usesOf(f.Blocks[b.Index:at.Loop.Done.Index]))
			}
			for _, step := range b.Steps() {
				c.name(f.Name, ir.Defined(step))
				if _, declares := step.(*ir.Declare); !declares {
					for _, v := range ir.Defined(step) {
						c.definitions[v] = append(c.definitions[v], step)
					}
				}
			}
		}
		for _, b := range f.Blocks {
			if branch, ok := b.End.(*ir.Branch); ok {
				for _, next := range branch.Successors() {
					if fail, ok := next.End.(*ir.Fail); ok {
						c.failures[fail.Assertion].tests = append(c.failures[fail.Assertion].tests, b)
					}
				}
			}
		}
	}
	return c
}

func (c *code) name(owner string, vars []*ir.Var) {
	for _, v := range vars {
		if _, known := c.owners[v]; !known && v.Name != "" {
			c.owners[v], c.named[v.Name] = owner, append(c.named[v.Name], v)
		}
	}
}

func usesOf(blocks []*ir.Block) *uses {
	u := &uses{vars: map[*ir.Var]bool{}}
	for _, b := range blocks {
		for _, step := range b.Steps() {
			for _, v := range ir.Defined(step) {
				u.vars[v] = true
			}
			for _, e := range ir.Used(step) {
				u.add(e)
			}
			switch step := step.(type) {
			case *ir.Call:
				u.calls = append(u.calls, step)
			case *ir.External:
				u.externals, u.indirect = append(u.externals, step), true
			case *ir.Store:
				u.add(step.To)
			case *ir.Copy, *ir.Set:
				u.indirect = true
			}
		}
	}
	return u
}

func (u *uses) add(e ir.Expr) {
	switch e := e.(type) {
	case *ir.Var:
		u.vars[e] = true
	case *ir.Memory:
		u.vars[e.Cell], u.indirect = true, u.indirect || e.Cell == nil
	case *ir.Length:
		u.indirect = true
	}
	for _, operand := range ir.Operands(e) {
		u.add(operand)
	}
}

// definition returns what a temporary was set to, if only one step sets it, and
// otherwise e. It sees through conversions.
func (c *code) definition(e ir.Expr) ir.Expr {
	switch x := e.(type) {
	case *ir.Convert:
		return c.definition(x.X)
	case *ir.Var:
		if steps := c.definitions[x]; x.Name == "" && len(steps) == 1 {
			if assign, ok := steps[0].(*ir.Assign); ok {
				return c.definition(assign.Value)
			}
		}
	}
	return e
}
