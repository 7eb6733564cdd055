package smt

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt/internal/text"
)

// auto asks the built-in solver first, because most queries take less time
// than a real solver needs to start. The hard ones go to the first installed
// solver that works, and what that leaves open to the built-in solver with its
// full budget, so that a bad solver is no worse than none.
type auto struct {
	config      Config
	first, last inProcess
	untried     []known
	second      *external // nil until it is needed, and when none is left
	failures    []error   // of the solvers that were dropped
}

func newAuto(config Config) *auto {
	return &auto{config: config, first: inProcess{budget: quickBudget}, last: inProcess{budget: fullBudget, isLast: true}, untried: knownSolvers}
}

func (b *auto) check(ctx context.Context, q query) (logic.Model, []int, error) {
	const hopeless = 3
	if b.first.circuit(q.facts).exhaustions < hopeless {
		model, core, err := b.first.check(ctx, q)
		if !errors.Is(err, ErrUnknown) {
			return model, core, err
		}
	}
	for b.second != nil || len(b.untried) > 0 {
		if b.second == nil {
			if err := b.engage(ctx); err != nil {
				return nil, nil, err
			}
			continue
		}
		model, core, err := b.second.check(ctx, q)
		if errors.Is(err, ErrUnknown) {
			break
		}
		if _, failed := errors.AsType[*Failure](err); !failed {
			return model, core, err
		}
		b.second, b.failures = nil, append(b.failures, err)
	}
	return b.last.check(ctx, q)
}

// engage makes the next installed solver the second, if there is one.
func (b *auto) engage(ctx context.Context) error {
	const startingCost = 60_000
	if err := work.Spend(ctx, startingCost); err != nil {
		return err
	}
	for b.second == nil && len(b.untried) > 0 {
		if installed, err := b.config.external(b.untried[0].name); err == nil {
			connect := installed.connect
			installed.connect = func() (text.Channel, error) {
				channel, err := connect()
				return impatient{channel}, err
			}
			b.second = installed
		}
		b.untried = b.untried[1:]
	}
	return nil
}

func (b *auto) troubles(life time.Duration) []error {
	if b.second == nil {
		return b.failures
	}
	return slices.Concat(b.failures, b.second.troubles(life))
}

func (b *auto) identity() (name, version string) {
	if b.second == nil {
		return b.first.identity()
	}
	return b.second.identity()
}

func (b *auto) close() {
	if b.second != nil {
		b.second.close()
	}
}

// An impatient channel gives up on an answer after half of the time that is
// left, so that a solver that hangs leaves the other half to the rest.
type impatient struct{ text.Channel }

func (c impatient) Exchange(ctx context.Context, commands string) (string, error) {
	const leastPatience = 2 * time.Second
	patience := time.Minute
	if deadline, ok := ctx.Deadline(); ok {
		patience = max(leastPatience, time.Until(deadline)/2)
	}
	limited, cancel := context.WithTimeoutCause(ctx, patience, text.ErrSilent)
	defer cancel()
	output, err := c.Channel.Exchange(limited, commands)
	if err != nil && limited.Err() != nil {
		err = context.Cause(limited)
	}
	return output, err
}
