package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/syntax"
)

// A clause is one of a function's contract, or of a loop.
type clause struct {
	call          cc.ExpressionNode // that stands for it
	keyword, text string
	predicate     cc.ExpressionNode   // nil if it cannot be read
	operands      []cc.ExpressionNode // of assigns
}

// clauseIn returns the clause that n stands for, if any.
func (l *lowerer) clauseIn(n cc.ExpressionNode) (clause, bool) {
	name, args := generatedCall(n)
	if name != syntax.ClauseCall || len(args) < 2 {
		return clause{}, false
	}
	c := clause{call: unwrap(n), keyword: l.textIn(args[0]), text: l.textIn(args[1])}
	if len(args) > 2 {
		c.predicate, c.operands = args[2], args[3:]
	}
	return c, true
}

// allClauses returns those that start the body of f.
func (l *lowerer) allClauses(f *function) (clauses []clause) {
	for list := f.def.CompoundStatement.BlockItemList; list != nil; list = list.BlockItemList {
		if d := list.BlockItem.Declaration; d != nil && declaresFunctionName(d) {
			continue
		}
		s := list.BlockItem.Statement
		if s == nil || s.ExpressionStatement == nil || s.ExpressionStatement.ExpressionList == nil {
			break
		}
		c, ok := l.clauseIn(s.ExpressionStatement.ExpressionList)
		if !ok {
			break
		}
		clauses = append(clauses, c)
	}
	return clauses
}

// clausesOf returns those of f that have a keyword.
func (l *lowerer) clausesOf(f *function, keyword string) []clause {
	return slices.DeleteFunc(l.allClauses(f), func(c clause) bool { return c.keyword != keyword })
}

func conjuncts(n cc.ExpressionNode) []cc.ExpressionNode {
	if n == nil {
		return nil
	}
	if and, ok := unwrap(n).(*cc.LogicalAndExpression); ok {
		return append(conjuncts(and.LogicalAndExpression), conjuncts(and.InclusiveOrExpression)...)
	}
	return []cc.ExpressionNode{n}
}
