package text

import (
	"context"
	"errors"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/ebitengine/purego"
)

// z3API is the part of Z3's C interface that runs SMT-LIB text.
type z3API struct {
	mkConfig        func() uintptr
	delConfig       func(config uintptr)
	mkContext       func(config uintptr) uintptr
	delContext      func(context uintptr)
	setErrorHandler func(context, handler uintptr)
	eval            func(context uintptr, commands string) string
	interrupt       func(context uintptr)

	// Z3 takes over SIGINT during check-sat and puts Go's handler back without
	// its flags, so the whole action is saved here and restored.
	sigaction   func(signal syscall.Signal, action, old *signalAction) int32
	onInterrupt signalAction
}

// A signalAction has room for any platform's struct sigaction.
type signalAction [32]uint64

var loadZ3 = sync.OnceValues(func() (*z3API, error) {
	for _, name := range []string{"libz3.so.4", "libz3.so", "libz3.dylib", "/opt/homebrew/lib/libz3.dylib"} {
		library, err := purego.Dlopen(name, purego.RTLD_LAZY|purego.RTLD_LOCAL)
		if err != nil {
			continue
		}
		api := &z3API{}
		for symbol, function := range map[string]any{
			"Z3_mk_config": &api.mkConfig, "Z3_del_config": &api.delConfig,
			"Z3_mk_context": &api.mkContext, "Z3_del_context": &api.delContext,
			"Z3_set_error_handler": &api.setErrorHandler, "Z3_eval_smtlib2_string": &api.eval,
			"Z3_interrupt": &api.interrupt, "sigaction": &api.sigaction,
		} {
			address, err := purego.Dlsym(library, symbol)
			if err != nil {
				return nil, err
			}
			purego.RegisterFunc(function, address)
		}
		return api, nil
	}
	return nil, errors.New("no such shared library")
})

// z3Lock lets one goroutine at a time into Z3: its SIGINT handler is global.
// It is a channel so that the wait for it can be cancelled.
var z3Lock = make(chan struct{}, 1)

// A library is a Channel to a Z3 context in this process.
type library struct {
	api     *z3API
	context uintptr
}

// FindZ3 loads Z3's shared library.
func FindZ3() error {
	_, err := loadZ3()
	return err
}

// OpenZ3 opens a channel to Z3's shared library.
func OpenZ3() (Channel, error) {
	api, err := loadZ3()
	if err != nil {
		return nil, err
	}
	config := api.mkConfig()
	defer api.delConfig(config)
	l := &library{api, api.mkContext(config)}
	api.setErrorHandler(l.context, 0) // errors come back as text; the default handler exits
	return l, nil
}

func (l *library) Exchange(ctx context.Context, commands string) (string, error) {
	select {
	case z3Lock <- struct{}{}:
		defer func() { <-z3Lock }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	defer l.interruptOn(ctx)()

	l.api.sigaction(syscall.SIGINT, nil, &l.api.onInterrupt)
	output := l.api.eval(l.context, commands)
	l.api.sigaction(syscall.SIGINT, &l.api.onInterrupt, nil)
	return output, ctx.Err()
}

func (*library) InProcess() bool { return true }

// raiseInterrupt sends this process SIGINT, and gives that time to cancel ctx.
// It holds the lock, or another goroutine's Z3 could take the signal again.
func raiseInterrupt(ctx context.Context) {
	select {
	case z3Lock <- struct{}{}:
		defer func() { <-z3Lock }()
	case <-ctx.Done():
		return
	}
	_ = syscall.Kill(os.Getpid(), syscall.SIGINT)
	select {
	case <-ctx.Done():
	case <-time.After(100 * time.Millisecond):
	}
}

// interruptOn interrupts Z3 once ctx is done, until stop is called. It has to
// insist, because Z3 forgets an interrupt that comes before check-sat starts.
func (l *library) interruptOn(ctx context.Context) (stop func()) {
	finished, stopped := make(chan struct{}), make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		defer close(stopped)
		for {
			l.api.interrupt(l.context)
			select {
			case <-finished:
				return
			case <-time.After(5 * time.Millisecond):
			}
		}
	})
	return func() {
		if !cancel() {
			close(finished)
			<-stopped
		}
	}
}

func (l *library) Close() { l.api.delContext(l.context) }
