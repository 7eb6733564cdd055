package sexpr

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/invar/invar/internal/syntax/source"
)

// MaxDepth is how deep lists may nest. Parse does not recurse; the limit is
// there so that its callers can.
const MaxDepth = 100_000

// Parse returns the expressions in text. Its errors are of type *source.Error.
func Parse(file string, text []byte) ([]Node, error) {
	p := parser{file: file, rest: strings.TrimPrefix(string(text), "\ufeff"), line: 1, column: 1}
	for p.skipBlanks(); p.rest != ""; p.skipBlanks() {
		if err := p.step(); err != nil {
			return nil, err
		}
	}
	if len(p.open) > 0 {
		return nil, p.fault(p.pending[p.open[0]], "this `(` is never closed: is the file cut off?")
	}
	return p.pending, nil
}

// A parser allocates little: tokens are slices of one copy of the text, and
// lists are cut from slabs.
type parser struct {
	file         string
	rest         string
	line, column int32  // where rest starts
	pending      []Node // the open lists, each followed by its items so far
	open         []int  // where in pending the open lists are
	slab         []Node
}

func (p *parser) fault(at Node, format string, args ...any) error {
	return &source.Error{File: p.file, Line: int(at.Line), Column: int(at.Column), Cause: fmt.Sprintf(format, args...)}
}

// advance consumes and returns n bytes.
func (p *parser) advance(n int) string {
	text := p.rest[:n]
	for i := range len(text) {
		if text[i] == '\n' {
			p.line, p.column = p.line+1, 1
		} else if utf8.RuneStart(text[i]) {
			p.column++
		}
	}
	p.rest = p.rest[n:]
	return text
}

func (p *parser) skipBlanks() {
	n, comment := 0, false
	for ; n < len(p.rest); n++ {
		c := p.rest[n]
		comment = c == ';' || comment && c != '\n' && c != '\r'
		if !comment && c != ' ' && (c < '\t' || c > '\r') {
			break
		}
	}
	p.advance(n)
}

// step consumes one parenthesis or token.
func (p *parser) step() error {
	n := Node{Line: p.line, Column: p.column}
	switch p.rest[0] {
	case '(':
		if len(p.open) == MaxDepth {
			return p.fault(n, "parentheses nest more than %d deep", MaxDepth)
		}
		p.advance(1)
		p.open = append(p.open, len(p.pending))
	case ')':
		if len(p.open) == 0 {
			return p.fault(n, "this `)` closes nothing")
		}
		p.advance(1)
		p.closeList()
		return nil
	case '|':
		length := strings.IndexByte(p.rest[1:], '|')
		if length < 0 {
			return p.fault(n, "this `|` is never closed: is the file cut off?")
		}
		n.Kind, n.Text = Symbol, p.advance(length + 2)[1:length+1]
	case '"':
		length := stringLength(p.rest[1:])
		if length < 0 {
			return p.fault(n, "this string is never closed: is the file cut off?")
		}
		n.Kind, n.Text = String, strings.ReplaceAll(p.advance(length + 2)[1:length+1], `""`, `"`)
	default:
		if n.Text = p.advance(wordLength(p.rest)); n.Text == "" {
			return p.unexpected(n)
		}
		n.Kind = classify(n.Text)
	}
	p.pending = append(p.pending, n)
	return nil
}

func (p *parser) unexpected(at Node) error {
	if c, _ := utf8.DecodeRuneInString(p.rest); isInvisible(c) {
		return p.fault(at, "unexpected invisible character %U: replace it by a plain space", c)
	}
	return p.fault(at, "unexpected byte 0x%02x: is this a text file?", p.rest[0])
}

// isInvisible reports the blanks outside ASCII, which come with text pasted from
// a page. In a symbol they would make two names that look the same.
func isInvisible(c rune) bool {
	return c >= utf8.RuneSelf && (unicode.IsSpace(c) || unicode.Is(unicode.Cf, c))
}

func (p *parser) closeList() {
	const largestSlab, bytesPerNode = 1024, 8
	at := p.open[len(p.open)-1]
	items := p.pending[at+1:]
	if len(items) > len(p.slab) {
		// A solver's one-line answer should not pay for a whole slab.
		p.slab = make([]Node, len(items)+min(len(p.rest)/bytesPerNode, largestSlab))
	}
	n := copy(p.slab, items)
	p.pending[at].List, p.slab = p.slab[:n:n], p.slab[n:]
	p.pending, p.open = p.pending[:at+1], p.open[:len(p.open)-1]
}

// stringLength returns the index of the first quote in s that is not doubled,
// or -1.
func stringLength(s string) int {
	for i := 0; i < len(s); i++ {
		if s[i] == '"' {
			if !strings.HasPrefix(s[i+1:], `"`) {
				return i
			}
			i++
		}
	}
	return -1
}

// wordLength returns the length of the unquoted token with which s starts.
// Like the solvers, it takes more characters in a symbol than the standard does.
func wordLength(s string) int {
	for i, c := range s {
		if c <= ' ' || c == '(' || c == ')' || c == '|' || c == '"' || c == ';' || c == 0x7f || isInvisible(c) {
			return i
		}
	}
	return len(s)
}

func classify(word string) Kind {
	switch c := word[0]; {
	case c == ':':
		return Keyword
	case strings.HasPrefix(word, "#b"), strings.HasPrefix(word, "#x"):
		return Bits
	case c < '0' || c > '9':
		return Symbol
	}
	whole, fraction, dotted := strings.Cut(word, ".")
	switch {
	case !isDigits(whole) || !isDigits(fraction):
		return Symbol
	case dotted:
		return Decimal
	}
	return Numeral
}

func isDigits(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}
