package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

var (
	provedGoals = regexp.MustCompile(`Proved goals: +(\d+) / (\d+)`)
	// secondProver matches the line of WP's summary that counts the goals of CVC4.
	secondProver = regexp.MustCompile(`CVC4 [\d.]+: +[1-9]`)
	// assertCall matches a call that no comment hides; the suite has one a line.
	assertCall = regexp.MustCompile(`(?m)^([ \t]*assert) *(\(.*\)) *;`)
)

// wp prints for how many of invar's proofs Frama-C's WP accepts the ACSL output,
// and for how many it then refuses the opposite assertions.
func wp(b *bench) {
	b.detectProvers()
	var safe, proved, refused, unreached int
	for _, file := range b.files("c-linear/*.c") {
		annotated := execute(time.Minute, b.invar, file, "--format", "acsl", "--timeout", fileLimit.String())
		if annotated.status != 0 {
			continue
		}
		safe++
		if !b.wpProves(annotated.output, "-wp-timeout", "5") {
			fmt.Printf("WP does not prove %s\n", filepath.Base(file))
			continue
		}
		proved++
		negated := assertCall.ReplaceAllString(annotated.output, "$1(!$2);")
		switch {
		case !b.wpProves(negated, "-wp-timeout", "1", "-wp-prop=@requires"):
			refused++
		case execute(time.Minute, b.invar, b.save("negated.c", negated)).status == 0:
			unreached++ // an assertion and its negation both hold only if no run gets there
		default:
			log.Fatalf("WP proves %s with its assertions negated", file)
		}
	}
	verdict := "met"
	if 100*proved < 95*safe {
		verdict = "MISSED"
	}
	fmt.Printf("c-linear: WP proves %d of invar's %d proofs (at least 95%%: %s)\n", proved, safe, verdict)
	fmt.Printf("c-linear, assertions negated: WP fails on %d; in the other %d no run reaches them\n", refused, unreached)
	b.wpShare("c-svcomp", 0.7)
}

func wpOnArrays(b *bench) {
	b.detectProvers()
	b.wpShare("c-arrays", 0.8, "-lib-entry", "-wp-prover", "cvc4")
}

func (b *bench) detectProvers() {
	// Why3's list of provers goes to the scratch folder, and not over the user's.
	if err := os.Setenv("WHY3CONFIG", filepath.Join(b.scratch, "why3.conf")); err != nil {
		log.Fatal(err)
	}
	typical(1, "why3", "config", "detect")
}

// wpShare prints how many of invar's proofs in a suite WP accepts, and for how many Z3 is
// enough. It is the first prover, so one that the flags add only gets the goals that it leaves.
func (b *bench) wpShare(suite string, target float64, flags ...string) {
	var safe, proved, byZ3 int
	for _, file := range b.files(suite + "/*.[ci]") {
		annotated := execute(time.Minute, b.invar, file, "--format", "acsl", "--timeout", fileLimit.String())
		if annotated.status != 0 {
			continue
		}
		safe++
		report := b.runWP(annotated.output, append(flags, "-wp-timeout", "3")...)
		if !provesAll(report) {
			fmt.Printf("WP does not prove %s\n", filepath.Base(file))
		} else if proved++; !secondProver.MatchString(report) {
			byZ3++
		}
	}
	share(suite+": proofs that WP accepts", proved, safe, target)
	share(suite+": proofs that WP accepts with Z3 alone", byZ3, safe, target)
}

// wpProves reports whether WP proves all goals of a program, which must have some.
func (b *bench) wpProves(program string, flags ...string) bool {
	return provesAll(b.runWP(program, flags...))
}

func provesAll(report string) bool {
	goals := provedGoals.FindStringSubmatch(report)
	return goals != nil && goals[1] == goals[2] && goals[2] != "0"
}

func (b *bench) runWP(program string, flags ...string) (report string) {
	command := append([]string{"frama-c", "-wp", "-wp-prover", "z3", "-wp-par", "1", b.save("annotated.c", program)}, flags...)
	r := execute(10*time.Minute, command...)
	if r.status != 0 {
		log.Fatalf("%s\n%s ends with status %d:\n%s", program, strings.Join(command, " "), r.status, r.output)
	}
	return r.output
}
