package syntax

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/invar/invar/frontend/internal/c/preprocess"
)

const (
	// operatorLimit bounds the operators of a predicate. Each may add a level of
	// parentheses, and the result must stay within what cc is allowed.
	operatorLimit = preprocess.NestingLimit / 2
	// growthLimit bounds the C tokens for each one of ACSL. Chains repeat their inner
	// operands, so nested ones would grow exponentially.
	growthLimit = 16
	comparison  = 11
)

// precedence is that of the ACSL manual, §2.2.1. All comparisons share one level,
// since they chain.
var precedence = map[string]int{
	"<==>": 1, "==>": 2, "||": 3, "^^": 4, "&&": 5, "<-->": 6, "-->": 7, "|": 8, "^": 9, "&": 10,
	"==": comparison, "!=": comparison, "<": comparison, "<=": comparison, ">": comparison, ">=": comparison,
	"<<": 12, ">>": 12, "+": 13, "-": 13, "*": 14, "/": 14, "%": 14,
}

var (
	typeWords = set("_Bool char short int long signed unsigned float double")
	// reserved are the other words that cc would not take for a variable.
	reserved = set(`auto break case const continue default do else enum extern for goto if inline register
		restrict return static struct switch typedef union void volatile while asm typeof`)
	number = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^((0x[0-9a-f]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)|` +
			`((\d+\.\d*|\.\d+)(e[+-]?\d+)?|\d+e[+-]?\d+|0x[0-9a-f]+\.?[0-9a-f]*p[+-]?\d+)[fl]?)$`)
	})
)

// isNumber reports whether text is a constant of C. Most are whole and decimal, and need no pattern.
func isNumber(text string) bool {
	return text == "0" || text[0] != '0' && strings.Trim(text, "0123456789") == "" || number().MatchString(text)
}

// A term is a piece of a predicate, as C tokens that need no parentheses around them.
type term struct {
	words   []string
	boolean bool
	height  int
}

// A translator parses an ACSL predicate and writes it in C. At the first thing
// that it cannot read it sets failed, and drops the remaining tokens.
type translator struct {
	tokens           []preprocess.Token
	ghosts, typedefs map[string]bool
	depth, maxWords  int
	failed           bool
	// inContract says that the predicate may speak of memory, as with \valid.
	inContract bool
	// hoist returns a name for the value of a term at the entry. It is nil where there is no past.
	hoist func(term []string) string
	bound []string // by the quantifiers around
}

// translate returns the C for the predicate in tokens. That has no side effects, so an
// operand may be repeated.
func translate(tokens []preprocess.Token, ghosts, typedefs map[string]bool, parse func(*translator) term) ([]string, bool) {
	t := &translator{tokens: tokens, ghosts: ghosts, typedefs: typedefs, maxWords: growthLimit * len(tokens)}
	result := parse(t)
	return result.words, !t.failed && len(t.tokens) == 0
}

func (t *translator) fail() term {
	t.failed, t.tokens = true, nil
	return term{}
}

func (t *translator) peek(i int) preprocess.Token {
	if i >= len(t.tokens) {
		return preprocess.Token{}
	}
	return t.tokens[i]
}

func (t *translator) take() preprocess.Token {
	token := t.peek(0)
	t.tokens = t.tokens[min(1, len(t.tokens)):]
	return token
}

func (t *translator) accept(text string) bool {
	return t.peek(0).Text == text && t.take().Text == text
}

func (t *translator) expect(text string) {
	if !t.accept(text) {
		t.fail()
	}
}

// nested runs parse one level deeper.
func (t *translator) nested(parse func() term) term {
	if t.depth == operatorLimit {
		return t.fail()
	}
	t.depth++
	defer func() { t.depth-- }()
	return parse()
}

// build fills each _ of a pattern with an operand, and puts parentheses around it.
func (t *translator) build(boolean bool, pattern string, operands ...term) term {
	result := term{words: []string{"("}, boolean: boolean}
	for word := range strings.FieldsSeq(pattern) {
		if word != "_" {
			result.words = append(result.words, word)
			continue
		}
		result.words = append(result.words, operands[0].words...)
		result.height, operands = max(result.height, operands[0].height+1), operands[1:]
	}
	if result.height > operatorLimit || len(result.words) > t.maxWords {
		return t.fail()
	}
	result.words = append(result.words, ")")
	return result
}

func (t *translator) conditional() term {
	test := t.binary(1)
	if !t.accept("?") {
		return test
	}
	yes := t.nested(t.conditional)
	t.expect(":")
	no := t.nested(t.conditional)
	if yes.boolean != no.boolean {
		return t.fail()
	}
	return t.build(yes.boolean, "_ ? _ : _", test, yes, no)
}

func (t *translator) binary(lowest int) term {
	left := t.unary()
	for precedence[t.peek(0).Text] >= lowest {
		if precedence[t.peek(0).Text] == comparison {
			left = t.chain(left)
			continue
		}
		op := t.take().Text
		level := precedence[op] + 1
		if op == "==>" || op == "-->" { // they group to the right
			level--
		}
		left = t.connect(op, left, t.nested(func() term { return t.binary(level) }))
	}
	return left
}

func (t *translator) connect(op string, left, right term) term {
	switch op {
	case "<==>":
		return t.build(true, "! _ == ! _", left, right)
	case "^^":
		return t.build(true, "! _ != ! _", left, right)
	case "==>":
		return t.build(true, "! _ || _", left, right)
	case "&&", "||":
		return t.build(true, "_ "+op+" _", left, right)
	case "-->", "<-->":
		return t.fail()
	}
	return t.build(false, "_ "+op+" _", left, right)
}

// chain reads comparisons after their first operand: a < b <= c is a < b && b <= c.
// ACSL allows a chain in one direction only, and without !=.
func (t *translator) chain(left term) (result term) {
	var ops string
	for precedence[t.peek(0).Text] == comparison {
		op := t.take().Text
		right := t.binary(comparison + 1)
		if left.boolean != right.boolean { // ACSL would make a truth value of the number; C, the reverse
			return t.fail()
		}
		link := t.build(true, "_ "+op+" _", left, right)
		if ops == "" {
			result = link
		} else {
			result = t.connect("&&", result, link)
		}
		ops, left = ops+op, right
		if ops != op && strings.Contains(ops, "!") || strings.Contains(ops, "<") && strings.Contains(ops, ">") {
			return t.fail()
		}
	}
	return result
}

func (t *translator) unary() term {
	switch op := t.peek(0).Text; {
	case slices.Contains([]string{"!", "-", "+", "~", "*", "&"}, op):
		t.take()
		return t.build(op == "!", op+" _", t.nested(t.unary))
	case t.accept("sizeof"):
		if t.atType() {
			return t.build(false, "sizeof _", t.typeName())
		}
		return t.build(false, "sizeof _", t.nested(t.unary))
	case t.atType():
		return t.build(false, "_ _", t.typeName(), t.nested(t.unary))
	}
	return t.postfix(t.primary())
}

func (t *translator) atType() bool {
	name := t.peek(1).Text
	return t.peek(0).Text == "(" && (typeWords[name] || t.typedefs[name])
}

// typeName reads a type in parentheses.
func (t *translator) typeName() term {
	words := []string{t.take().Text, t.take().Text}
	for typeWords[words[1]] && typeWords[t.peek(0).Text] {
		words = append(words, t.take().Text)
	}
	t.expect(")")
	return term{words: append(words, ")")}
}

func (t *translator) postfix(operand term) term {
	for {
		switch op := t.peek(0).Text; op {
		case "[":
			t.take()
			operand = t.build(false, "_ [ _ ]", operand, t.nested(t.conditional))
			t.expect("]")
		case ".", "->":
			t.take()
			operand = t.build(false, "_ "+op+" _", operand, t.name(t.take()))
		default:
			return operand
		}
	}
}

func (t *translator) primary() term {
	switch token := t.take(); {
	case token.Text == "(":
		inner := t.nested(t.conditional)
		t.expect(")")
		return inner
	case token.Text == `\forall`:
		return t.quantified(ForallCall)
	case token.Text == `\exists`:
		return t.quantified(ExistsCall)
	case t.inContract && token.Text == `\valid`:
		return t.aboutMemory(ValidCall)
	case t.inContract && token.Text == `\valid_read`:
		return t.aboutMemory(ValidReadCall)
	case t.inContract && token.Text == `\separated`:
		return t.aboutMemory(SeparatedCall)
	case t.hoist != nil && (token.Text == `\old` || token.Text == `\at`):
		return t.past(token.Text)
	case t.hoist != nil && token.Text == `\result`:
		return term{words: []string{ResultName}}
	case token.Text == `\true`:
		return term{words: []string{"1"}, boolean: true}
	case token.Text == `\false`:
		return term{words: []string{"0"}, boolean: true}
	case token.Kind == preprocess.Number && isNumber(token.Text), token.Kind == preprocess.Character:
		return term{words: []string{token.Text}}
	case t.ghosts[token.Text] || t.typedefs[token.Text]:
		return t.fail()
	default:
		return t.name(token)
	}
}

func (t *translator) name(token preprocess.Token) term {
	if token.Kind != preprocess.Identifier || token.Text[0] == '\\' || typeWords[token.Text] || reserved[token.Text] {
		return t.fail()
	}
	return term{words: []string{token.Text}}
}

// quantified reads the variables and the body of a quantifier, which extends as far as it can.
func (t *translator) quantified(call string) term {
	var names, types []term
	for more := true; more && len(names) < operatorLimit; more = t.accept(",") {
		typ := term{words: []string{`"integer"`}}
		switch first := t.peek(0).Text; {
		case len(types) > 0 && (t.peek(1).Text == "," || t.peek(1).Text == ";"):
			typ = types[len(types)-1]
		case t.accept("integer"):
		case typeWords[first] || t.typedefs[first]:
			typ.words = []string{"(", t.take().Text}
			for typeWords[first] && typeWords[t.peek(0).Text] {
				typ.words = append(typ.words, t.take().Text)
			}
			typ.words = append(typ.words, ")", "0")
		default:
			return t.fail()
		}
		if t.typedefs[t.peek(0).Text] {
			return t.fail()
		}
		names, types = append(names, t.name(t.take())), append(types, typ)
	}
	t.expect(";")
	defer func(outer int) { t.bound = t.bound[:outer] }(len(t.bound))
	for _, name := range names {
		t.bound = append(t.bound, name.words...)
	}
	body := t.nested(t.conditional)
	for i, name := range slices.Backward(names) {
		body = t.build(true, call+" ( _ , _ , _ )", name, types[i], body)
	}
	return body
}

// aboutMemory reads the sets of pointers in \valid(p + (0 .. n-1)) or \separated(p, q).
func (t *translator) aboutMemory(call string) term {
	var operands []term
	t.expect("(")
	for more := true; more; more = t.accept(",") {
		indexed := t.accept("&")
		pointer, last := t.name(t.take()), term{words: []string{"0"}}
		switch {
		case indexed:
			last = t.fromZero("[", "]")
		case t.accept("+"):
			last = t.fromZero("(", ")")
		}
		operands = append(operands, pointer, last)
	}
	t.expect(")")
	return t.build(true, call+" ( _"+strings.Repeat(" , _", len(operands)-1)+" )", operands...)
}

// fromZero reads the range 0 .. last in brackets, and returns last.
func (t *translator) fromZero(opener, closer string) term {
	for _, text := range []string{opener, "0", ".", "."} {
		t.expect(text)
	}
	defer t.expect(closer)
	return t.nested(t.conditional)
}
