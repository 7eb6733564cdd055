package randomc

// An underrun of a static array can go unseen by AddressSanitizer, which puts red zones
// only after statics. So those patterns start from the stack.
const onStack = 1

var patterns = []pattern{
	{kind: "overrun, constant", body: "$USE($N‹ - 1›);"},
	{kind: "overrun, loop", body: "for (int i = 0; i <«=» $N; i++) $USE(i);"},
	{kind: "overrun, loop downwards", body: "for (int i = $N‹ - 1›; i >= 0; i--) $USE(i);"},
	{kind: "overrun, nested loops", body: "for (int i = 0; i < $N; i++)\nfor (int j = 0; j <«=» $N - i; j++) $USE(i + j);"},
	{kind: "overrun, two counters", body: "int n = $INPUT, j = 0;\nif (n < 0 || n >‹=› $N) n = 0;\nfor (int i = 0; i < n; i++) j++;\n$USE(j);"},
	{kind: "overrun, walking pointer", body: "for (T *p = buf; p <«=» buf + $N; p++) *p = 1;"},
	{
		kind:  "overrun, length in a call",
		outer: "static void fill(T *p, int n) { while (n-- > 0) *p++ = 1; }",
		body:  "int n = $INPUT;\nif (n >= 0 && n <«=» $N) fill(buf, n + 1);",
	},
	{
		kind:  "overrun, result of a call",
		outer: "static int clamp(int x, int hi) { return x < 0 ? 0 : x > hi ? hi : x; }",
		body:  "int i = clamp($INPUT, $N‹ - 1›);\n$USE(i);",
	},
	{
		kind:  "overrun, out-parameter",
		outer: "static void last(int n, int *out) { *out = n‹ - 1›; }",
		body:  "int i;\nlast($N, &i);\n$USE(i);",
	},
	{
		kind: "overrun, struct field",
		outer: "struct stack { T *items; int top, size; };\n" +
			"static void push(struct stack *s) { if (s->top <«=» s->size) s->items[s->top++] = 1; }",
		body: "struct stack s = {buf, 0, $N};\nfor (int n = $INPUT; n >= 0; n--) push(&s);",
	},
	{
		kind:  "overrun, ring",
		outer: "struct ring { int head; };\nstatic void advance(struct ring *r) { if (++r->head >‹=› $N) r->head = 0; }",
		body:  "struct ring r = {0};\nfor (int n = $INPUT; n > 0; n--) {\nadvance(&r);\n$USE(r.head);\n}",
	},
	{
		kind:  "overrun, constant table",
		outer: "static const int order[] = {1, 0, $N‹ - 1›, 2};",
		body:  "for (int i = 0; i < 4; i++) $USE(order[i]);",
	},
	{
		kind: "overrun, computed table",
		body: "int next[$N];\nfor (int i = 0; i < $N; i++) next[i] = «i + 1»‹(i + 1) % $N›;\nfor (int i = 0; i < $N; i++) $USE(next[i]);",
	},
	{kind: "overrun, input", body: "int i = $INPUT;\nif (i >= 0 && i <«=» $N) $USE(i);"},
	{kind: "overrun, remainder", body: "unsigned i = $INPUT;\n$USE(i % ($N« + 1»));"},
	{
		kind:  "overrun, recursion",
		outer: "static void clear(T *p, int n) { if (n ==«-1»‹0›) return; *p = 0; clear(p + 1, n - 1); }",
		body:  "clear(buf, $N);",
	},
	{
		kind: "overrun, size from input", from: onHeap,
		body: "free(buf);\nint n = $INPUT;\nif (n < 1 || n > 1000) return 0;\nbuf = malloc(n * sizeof(T));\nif (!buf) return 0;\n" +
			"for (int i = 0; i <«=» n; i++) buf[i] = 0;\nfree(buf);",
	},
	{
		kind: "overrun, after realloc", from: onHeap,
		body: "T *less = realloc(buf, 2 * sizeof(T));\nif (less) {\nbuf = less;\n$USE(«2»‹1›);\n}\nfree(buf);",
	},
	{kind: "underrun, loop", from: onStack, body: "for (int i = $N - 1; i >«=» 0; i--) $USE(i - 1);"},
	{kind: "underrun, input", from: onStack, body: "int i = $INPUT;\nif (i >= 0 && i <«=» $N) $USE($N - 1 - i);"},
	{kind: "underrun, walking pointer", from: onStack, body: "T *p = buf + $N;\nwhile (p >«=» buf) *--p = 1;"},
	{
		kind:  "null, result of a search",
		outer: "static T *find(T *p, int n, int x) { for (int i = 0; i < n; i++) if (p[i] == x) return p + i; return NULL; }",
		body:  "buf[1] = 1;\nT *found = find(buf, $N, $INPUT | 2);\n‹if (found) ›*found = 1;",
	},
	{
		kind:  "null, struct field",
		outer: "struct view { T *data; int ready; };\nstatic void attach(struct view *v, T *p) { v->data = p; v->ready = 1; }",
		body:  "struct view v = {0};\nif ($INPUT < 3) attach(&v, buf);\n‹if (v.ready) ›sink = v.data[0];",
	},
	{
		kind:  "null, end of a list",
		outer: "struct node { T *item; struct node *next; };",
		body:  "struct node c = {buf, NULL}, b = {buf + 1, &c}, a = {buf + 2, &b}, *p = &a;\nwhile (p‹->next›) p = p->next;\nsink = *p->item;",
	},
	{kind: "use after free", from: onHeap, body: "T *alias = buf + 1;\n«free(buf);\n»sink = *alias;‹\nfree(buf);›"},
	{
		kind: "use after free, in a call", from: onHeap,
		outer: "static void release(T **p) { free(*p);‹ *p = NULL;› }",
		body:  "if ($INPUT > 2) release(&buf);\nif (buf) $USE(0);\nfree(buf);",
	},
	{
		kind: "use after free, list", from: onHeap,
		outer: "struct node { struct node *next; };",
		body: "struct node *head = NULL;\nfor (int i = 0; i < 3; i++) {\nstruct node *n = malloc(sizeof *n);\nif (!n) break;\nn->next = head;\nhead = n;\n}\n" +
			"while (head) {\nstruct node *n = head;\n«free(n);\n»head = n->next;‹\nfree(n);›\n}\nfree(buf);",
	},
	{
		kind: "use after realloc", from: onHeap,
		body: "T *more = realloc(buf, 2 * $N * sizeof(T));\nif (!more) return 0;\n‹buf = more;\n›$USE(1);\nfree(more);",
	},
	{kind: "use after scope", body: "T *p = buf;\n‹T inner[2] = {1, 2};\n›if ($INPUT > 2) {\n«T inner[2] = {1, 2};\n»p = inner;\n}\nsink = p[1];"},
	{
		kind:  "use after return",
		outer: "static void choose(T **out) { ‹static ›T spare[2] = {0}; *out = spare; }",
		body:  "T *p = buf;\nif ($INPUT > 2) choose(&p);\nsink = *p;",
	},
	{kind: "double free", from: onHeap, body: "if ($INPUT > 2) {\nfree(buf);‹\nbuf = NULL;›\n}\nfree(buf);"},
	{
		kind: "double free, alias", from: onHeap,
		outer: "struct owner { T *data; };\nstatic void drop(struct owner *o) { free(o->data); }",
		body:  "struct owner a = {buf}, b = a;\n‹a.data = NULL;\n›drop(&a);\ndrop(&b);",
	},
	{kind: "invalid free, moved pointer", from: onHeap, body: "T *p = buf;\nfor (int i = 0; i < 3; i++) *p++ = 1;\nfree(p‹ - 3›);"},
	{
		kind: "invalid free, not allocated", from: onHeap,
		body: "T small[2], *p = $INPUT > 2 ? small : buf;\np[1] = 1;\n‹if (p != small) ›free(p);",
	},
	{kind: "memset", body: "memset(buf, 1, $N * sizeof(T)« + 1»);"},
	{kind: "memcpy", body: "static T from[2 * $N];\nint n = $INPUT;\nif (n >= 0 && n <«=» $N) memcpy(buf + 1, from, n * sizeof(T));"},
	{kind: "strcpy", chars: true, body: `strcpy(buf, "$TEXT«x»");`},
	{kind: "strcat", chars: true, body: "strcpy(buf, \"a\");\nconst char *tail = \"$TEXT\";\nif (strlen(buf) + strlen(tail) <«=» $N) strcat(buf, tail);"},
	{kind: "strncpy and strlen", chars: true, body: "strncpy(buf, \"$TEXTyz\", $N‹ - 1›);\nsink = strlen(buf);"},
	{kind: "snprintf", chars: true, body: `snprintf(buf, $N« + 2», "%s%d", "$TEXT", $INPUT);`},
	{
		kind: "string copied by a loop", chars: true,
		outer: "static void copy(char *to, const char *from) { while ((*to++ = *from++)) {} }",
		body:  `copy(buf, "$TEXT«x»");`,
	},
}
