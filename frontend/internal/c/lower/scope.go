package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// A scope holds the names that one block declares.
type scope struct {
	unit     *unit
	function *builder // of the body that it is in, or nil
	outer    *scope
	symbols  map[string]symbol
	base     int // how many variables were live when it was opened
	// noCode says that nothing is evaluated here, as in a prototype.
	noCode bool
}

// A symbol is what a name stands for: a *variable, a *function, an enumerator,
// a localLabel, or the *cType of a typedef or a tag.
type symbol any

// An enumerator is a constant of an enum.
type enumerator struct {
	value *ir.Const // nil if it is no int, or cannot be worked out
}

// tagKey returns the name under which a scope holds a tag. No identifier has it.
func tagKey(tag cc.Token) string { return "tag " + tag.SrcStr() }

func (l *lowerer) openScope() {
	l.scope = &scope{unit: l.unit, function: l.scope.function, outer: l.scope, symbols: map[string]symbol{}, base: len(l.live)}
}

func (l *lowerer) closeScope() {
	l.endLives(l.scope.base)
	l.scope = l.scope.outer
}

// closeStatement closes the scope of a statement. If a pointer may outlive one of
// its variables, a new block shows a run where their lives end.
func (l *lowerer) closeStatement() {
	isExposed := func(v *ir.Var) bool { return v.Object != nil && v.Object.Exposed && !v.Object.Static }
	mayDangle := slices.ContainsFunc(l.live[l.scope.base:], isExposed)
	if l.closeScope(); mayDangle {
		l.fallInto(new(ir.Block))
	}
}

// bind declares name in the innermost scope.
func (l *lowerer) bind(name cc.Token, s symbol) {
	old, again := l.scope.symbols[name.SrcStr()]
	_, wasType := old.(*cType)
	_, isType := s.(*cType)
	if again && old != s && (!wasType || !isType) {
		panic(l.invalid(name, "`%s` is already declared", name.Src()))
	}
	l.scope.symbols[name.SrcStr()] = s
}

// lookup returns what name stands for, or nil.
func (l *lowerer) lookup(name string) symbol {
	for s := l.scope; s != nil; s = s.outer {
		if sym, ok := s.symbols[name]; ok {
			return sym
		}
	}
	return nil
}
