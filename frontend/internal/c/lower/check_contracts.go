package lower

import (
	"maps"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/system"
)

const contractsName = "contracts"

// is reports whether c has the keyword, with or without "check" before it.
func (c clause) is(keyword string) bool { return strings.TrimPrefix(c.keyword, "check ") == keyword }

func (c clause) String() string {
	if c.keyword == syntax.StrayClause {
		return c.text
	}
	return c.keyword + " " + c.text
}

// isOfContract reports whether c, which starts a body, is a claim about the whole function.
func (c clause) isOfContract() bool {
	return !strings.Contains(c.keyword, "loop ") && !slices.Contains([]string{syntax.OldClause, syntax.AtClause, syntax.StrayClause}, c.keyword)
}

func (l *lowerer) contractAssertion(n cc.Node, text string) *system.Assertion {
	a := l.assertion(n, text)
	a.Check = contractsName
	return a
}

// assertClause asserts the predicate of c, where c stands.
func (l *lowerer) assertClause(c clause) {
	l.claim(l.contractAssertion(c.call, c.String()), c.predicate)
}

// listUnread lists c as a claim that invar cannot judge.
func (l *lowerer) listUnread(c clause) { l.unread(l.contractAssertion(c.call, c.String())) }

// loneContract returns the function that holds the contract which a file gives to f
// without defining it, or nil. The file in hand comes first.
func (l *lowerer) loneContract(f *function) *function {
	if f.internal {
		return f.unit.functions[syntax.ContractOf+f.name]
	}
	for _, u := range append([]*unit{l.unit}, l.units...) {
		if holder, g := u.functions[syntax.ContractOf+f.name], u.functions[f.name]; holder != nil && (g == nil && u == l.unit || g != nil && !g.internal) {
			return holder
		}
	}
	return nil
}

// laterClauses returns those that f, which has a body, only gets from a declaration after that
// or in another file. They can be read where their names mean the same as in f.
func (l *lowerer) laterClauses(f *function) []clause {
	holder := l.loneContract(f)
	if holder == nil {
		return nil
	}
	own := l.allClauses(f)
	later := slices.DeleteFunc(l.allClauses(holder), func(c clause) bool {
		return !c.isOfContract() || slices.ContainsFunc(own, func(d clause) bool { return d.String() == c.String() })
	})
	if holder.unit != f.unit || !slices.EqualFunc(holder.typ.params, f.typ.params, func(p, q parameter) bool { return p.name.SrcStr() == q.name.SrcStr() }) {
		for i := range later {
			later[i].predicate = nil
		}
	}
	return later
}

// hasPreconditions reports whether a call of f has any to check.
func (l *lowerer) hasPreconditions(f *function) bool {
	return l.checks(Contracts) && (l.loneContract(f) != nil || f.def != nil && len(l.allClauses(f)) > 0)
}

// checkPreconditions asserts what the callee requires of args. Whatever else a mere
// declaration promises of a body is unread, since that body was lowered without it.
func (l *lowerer) checkPreconditions(site callSite, args []value) {
	if !l.checks(Contracts) {
		return
	}
	f, seen := site.callee, map[string]bool{}
	for _, holder := range []*function{f, l.loneContract(f)} {
		if holder == nil || holder.def == nil {
			continue
		}
		for _, c := range l.allClauses(holder) {
			if !c.isOfContract() || seen[c.String()] {
				continue
			}
			seen[c.String()] = true
			switch a := l.contractAssertion(site, f.name+" "+c.String()); {
			case c.is("requires"):
				l.withParameters(holder, args, func() { l.claim(a, c.predicate) })
			case holder != f && f.def != nil:
				l.unread(a)
			}
		}
	}
}

// enterContract starts the body of f with the ghosts that its annotations need. It returns
// what ends the body: the assertions of its ensures clauses, which each return then leads to.
func (l *lowerer) enterContract(f *function) (leave func()) {
	if l.rememberOlds(f, syntax.AtClause); !l.checks(Contracts) {
		return func() {}
	}
	if f == l.entry {
		l.listUnattached()
		for _, c := range l.laterClauses(f) {
			if !c.is("requires") {
				l.listUnread(c)
			}
		}
	}
	var ensured []clause
	for _, c := range l.allClauses(f) {
		if c.is("ensures") {
			ensured = append(ensured, c)
		} else if c.isOfContract() && !c.is("requires") {
			l.listUnread(c)
		}
	}
	if ensured == nil {
		return func() {}
	}
	l.rememberOlds(f, syntax.OldClause)
	args, olds := l.parametersAtEntry(f, ensured), maps.Clone(l.scope.symbols)
	maps.DeleteFunc(olds, func(_ string, s symbol) bool { _, isGhost := s.(ghost); return !isGhost })
	returned := new(ir.Block)
	l.targets.onReturn = returned
	return func() {
		defer l.endLives(len(l.live))
		if f.name == "main" && len(l.fn.Results) == 1 {
			l.assign(l.fn.Results[0], integer(0)) // C11 §5.1.2.2.3
		}
		l.live = append(l.live, l.fn.Results...)
		l.fallInto(returned)
		l.withParameters(f, args, func() {
			maps.Copy(l.scope.symbols, olds)
			l.nameResult(valueIn(l.result, l.fn.Results))
			for _, c := range ensured {
				l.assertClause(c)
			}
		})
	}
}

func (l *lowerer) nameResult(x value) {
	if x.typ.kind != voidKind {
		l.scope.symbols[syntax.ResultName] = ghost{value: x}
	}
}

// parametersAtEntry copies those that the clauses mention: in a postcondition a parameter
// stands for the argument, whatever the body has assigned to it.
func (l *lowerer) parametersAtEntry(f *function, clauses []clause) []value {
	args := make([]value, len(f.typ.params))
	for i, p := range f.typ.params {
		name := p.name.SrcStr()
		if !slices.ContainsFunc(clauses, func(c clause) bool { return c.predicate != nil && mentions(c.predicate, []string{name}) }) {
			continue
		}
		x := l.read(p.name, l.identifier(p.name))
		copies := l.temporaries(x.typ)
		if len(copies) == 1 {
			copies[0].Name = "old(" + name + ")"
		}
		l.assignAll(copies, x)
		args[i] = valueIn(x.typ, copies)
	}
	return args
}

// listUnattached lists the claims that belong to no function, such as lemmas.
func (l *lowerer) listUnattached() {
	for _, u := range l.units {
		if holder := u.functions[syntax.ContractOf]; holder != nil {
			l.withParameters(holder, nil, func() {
				for _, c := range l.allClauses(holder) {
					l.listUnread(c)
				}
			})
		}
	}
}
