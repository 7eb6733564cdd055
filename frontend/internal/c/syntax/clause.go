package syntax

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/invar/invar/frontend/internal/c/preprocess"
)

// The names that stand for parts of a contract.
const (
	// ContractOf, with the name of a function that the file only declares, names a function
	// with the same parameters whose body is the contract. Alone it names one that holds the
	// claims which belong to no function, such as lemmas.
	ContractOf = "__invar_acsl_contract_"
	// ResultName stands for \result.
	ResultName = "__invar_acsl_result"
	oldName    = "__invar_acsl_old_"
)

// The keywords of the clauses that ACSL does not have.
const (
	// OldClause gives a name, which is its text, to the value that a term has at the entry.
	// AtClause is the same for a term of a loop's annotation.
	OldClause = "old"
	AtClause  = "at"
	// StrayClause is one within a body that belongs to no loop. Its text is all of it.
	StrayClause = "stray"
	// NarrowerAssigns is the assigns of a named behaviour. That of the whole contract bounds it.
	NarrowerAssigns = "in a behaviour assigns"
)

var (
	contractKeywords = set("requires ensures assigns terminates decreases exits allocates frees complete disjoint breaks continues returns")
	// globalKeywords start the claims that are no part of a function's contract.
	globalKeywords = set("lemma global type invariant")
	loopKeywords   = set("for while do")
)

// A clause is a keyword of ACSL with what follows it, up to the semicolon.
type clause struct {
	at      preprocess.Token
	keyword string // such as "requires", "check ensures" or "loop variant"
	body    []preprocess.Token
	// conditional says that it belongs to a named behaviour.
	conditional bool
	// condition is the body in C, or nil if it cannot be read. For assigns see locations.
	condition []string
	olds      []old // that the condition speaks of
}

// An old is a term under \old, and the name that stands for it.
type old struct {
	name string
	term []string
}

// clauses returns those of an annotation that claim something, other than assertions. A named
// behaviour lasts to the end of its contract, which may take several comments.
func clauses(tokens []preprocess.Token, inBehaviour bool) (found []clause, endsInBehaviour bool) {
	forBehaviour, prefix := false, ""
	for len(tokens) > 0 {
		first, colon := tokens[0], 0
		if first.Text == "behavior" || first.Text == "for" { //nolint:misspell // ACSL's keyword
			colon = slices.IndexFunc(tokens, func(t preprocess.Token) bool { return t.Text == ":" })
		}
		switch {
		case isGhost(first):
			return found, inBehaviour
		case first.Text == "admit" || first.Text == "}":
			tokens = tokens[1:]
		case first.Text == "axiomatic" && phrase(tokens).at(2) == "{":
			tokens = tokens[3:]
		case first.Text == "check" && isClause(tokens[1:]), first.Text == "loop":
			tokens, prefix = tokens[1:], prefix+first.Text+" "
		case colon > 0:
			tokens, inBehaviour, forBehaviour = tokens[colon+1:], inBehaviour || first.Text != "for", true
		default:
			n := predicateLength(tokens[1:])
			if prefix != "" && first.Text != "pragma" && first.Text != "unroll" || contractKeywords[first.Text] || globalKeywords[first.Text] {
				found = append(found, clause{at: first, keyword: prefix + first.Text, body: tokens[1 : 1+n], conditional: inBehaviour || forBehaviour})
			}
			tokens, prefix = tokens[min(n+2, len(tokens)):], ""
		}
	}
	return found, inBehaviour
}

// noteClauses translates those of an annotation, while its macros are the ones in force.
func (r *rewriter) noteClauses(comment preprocess.Token) {
	tokens, complete := wordsOf(comment)
	var found []clause
	found, r.inBehaviour = clauses(tokens, r.inBehaviour)
	for _, c := range found {
		if complete && !c.conditional {
			r.translateClause(&c)
		} else if c.conditional && c.keyword == "assigns" {
			c.keyword = NarrowerAssigns
		}
		switch {
		case r.outline.depth() > 0:
			r.inner = append(r.inner, c)
		case globalKeywords[strings.TrimPrefix(c.keyword, "check ")]:
			r.unattached = append(r.unattached, c)
		default:
			r.contract = append(r.contract, c)
		}
	}
}

// wordsOf returns the tokens of an annotation, and whether they can be read. One from a
// macro has lost its place in the text, so its words only serve to list its clauses.
func wordsOf(comment preprocess.Token) (tokens []preprocess.Token, readable bool) {
	if !comment.FromMacro {
		return comment.Contents(annotationLimit)
	}
	text := strings.NewReplacer("@", " ", ";", " ; ", ":", " : ", "(", " ( ").Replace(strings.TrimSuffix(comment.Text[2:], "*/"))
	for field := range strings.FieldsSeq(text) {
		tokens = append(tokens, prose(comment, field))
	}
	return tokens, false
}

// prose returns a token for the text of a clause, which leaves generated ones out.
func prose(at preprocess.Token, text string) preprocess.Token {
	return preprocess.Token{Place: at.Place, Text: text, Kind: preprocess.Identifier, Space: true}
}

func (r *rewriter) translateClause(c *clause) {
	var hoist func(term []string) string
	keyword := strings.TrimPrefix(c.keyword, "check ")
	if keyword != "requires" {
		hoist = func(term []string) string {
			r.olds++
			c.olds = append(c.olds, old{oldName + strconv.Itoa(r.olds), term})
			return oldName + strconv.Itoa(r.olds)
		}
	}
	var ok bool
	switch keyword {
	case "requires", "ensures", "loop invariant", "loop variant":
		c.condition, ok = r.read(c.body, func(t *translator) term {
			t.inContract, t.hoist = keyword == "requires", hoist
			return t.conditional()
		})
	case "assigns", "frees":
		c.condition, ok = r.read(c.body, (*translator).locations)
	}
	if !ok {
		c.condition, c.olds = nil, nil
	}
}

// call returns the call that stands for c.
func (c clause) call() []string {
	words := []string{ClauseCall, "(", preprocess.Quote(c.keyword), ",", preprocess.Quote(preprocess.Spell(c.body))}
	if c.condition != nil {
		words = append(append(words, ","), c.condition...)
	}
	return append(words, ")")
}

// oldStatements returns the statements that name the old values of c.
func (c clause) oldStatements(keyword string) (words []string) {
	for _, o := range c.olds {
		words = slices.Concat(words, []string{ClauseCall, "(", preprocess.Quote(keyword), ",", preprocess.Quote(o.name), ","}, o.term, []string{")", ";"})
	}
	return words
}

func (r *rewriter) listClauses(list []clause) {
	for _, c := range list {
		if c.condition != nil {
			r.generate(c.at, c.oldStatements(OldClause)...)
		}
		r.generate(c.at, append(c.call(), ";")...)
	}
}

// listInner lists the clauses within a body that stand before next, once a statement may
// stand there. The old values that they speak of go to the start of the body.
func (r *rewriter) listInner(next preprocess.Token) {
	if r.outline.depth() == 0 {
		r.unattached, r.inner = append(r.unattached, r.inner...), nil
	}
	if r.outline.slot == noStatement || next.Text == "else" {
		for i := range r.inner {
			r.inner[i].condition = nil
		}
		return
	}
	for _, c := range r.inner {
		if !loopKeywords[next.Text] || !strings.Contains(c.keyword, "loop ") {
			c = clause{at: c.at, keyword: StrayClause, body: slices.Concat([]preprocess.Token{prose(c.at, c.keyword)}, c.body)}
		}
		var hoisted phrase
		for _, text := range c.oldStatements(AtClause) {
			hoisted = append(hoisted, word(c.at, text))
		}
		r.pending, r.count = slices.Insert(r.pending, min(r.bodyStart, len(r.pending)), hoisted...), r.count+len(hoisted)
		r.statement(c.at, c.call()...)
	}
	r.inner = nil
}

// listLoneContracts ends the file with a function for each contract that found no body.
func (r *rewriter) listLoneContracts() {
	define := func(name string, parameters phrase, list []clause) {
		r.generate(list[0].at, "static", "void", ContractOf+name)
		r.pending = append(r.pending, parameters...)
		r.generate(list[0].at, "{")
		r.listClauses(list)
		r.generate(list[0].at, "}")
		r.endDeclaration()
	}
	unattached := slices.Concat(r.unattached, r.contract, r.contracts[""].clauses)
	r.contract = nil
	delete(r.contracts, "")
	for _, name := range slices.Sorted(maps.Keys(r.contracts)) {
		define(name, r.contracts[name].declared, r.contracts[name].clauses)
	}
	if len(unattached) > 0 {
		for i := range unattached {
			unattached[i].condition = nil
		}
		define("", phrase{word(unattached[0].at, "("), word(unattached[0].at, ")")}, unattached)
	}
}

// past reads \old(term) or \at(term, Pre), after its keyword. The term is evaluated at the
// entry, where no quantifier has bound its variable yet.
func (t *translator) past(keyword string) term {
	t.expect("(")
	inner := t.nested(t.conditional)
	if keyword == `\at` {
		if t.expect(","); !t.accept("Pre") {
			t.expect("Old")
		}
	}
	t.expect(")")
	if t.failed || slices.ContainsFunc(inner.words, func(word string) bool { return slices.Contains(t.bound, word) }) {
		return t.fail()
	}
	return term{words: []string{t.hoist(inner.words)}, boolean: inner.boolean}
}

// locations reads what an assigns clause lists. It writes a 0, and then for each run of
// elements the first one and their number; for any other lvalue, itself and "".
func (t *translator) locations() term {
	words := []string{"0"}
	for more := true; more; more = t.accept(",") {
		if t.accept(`\nothing`) || t.accept(`\result`) {
			continue
		}
		first, count := t.location()
		words = slices.Concat(words, []string{","}, first.words, []string{","}, count.words)
	}
	if t.accept(`\from`) {
		t.tokens = nil
	}
	return term{words: words}
}

func (t *translator) location() (first, count term) {
	isRange := func(i int) bool { return t.peek(i).Text == "." && t.peek(i+1).Text == "." }
	ranged := false
	for i := 0; i < len(t.tokens) && t.peek(i).Text != "," && t.peek(i).Text != `\from`; i++ {
		ranged = ranged || isRange(i)
	}
	if !ranged {
		return t.unary(), term{words: []string{`""`}}
	}
	array := t.name(t.take())
	t.expect("[")
	dots := 0
	for dots < len(t.tokens) && !isRange(dots) {
		dots++
	}
	rest := t.tokens[min(dots+2, len(t.tokens)):]
	t.tokens = t.tokens[:dots]
	low := t.conditional()
	if t.failed || len(t.tokens) > 0 {
		return t.fail(), term{}
	}
	t.tokens = rest
	high := t.conditional()
	t.expect("]")
	return t.build(false, "_ [ _ ]", array, low), t.build(false, "_ - _ + 1", high, low)
}
