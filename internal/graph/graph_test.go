package graph_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/invar/invar/internal/graph"
)

func TestOrders(t *testing.T) {
	g := graph.Graph{{1}, {2, 5}, {3}, {2, 4}, {1}, {5}}
	if got := fmt.Sprint(g.Components()); got != "[[0] [1 2 3 4] [5]]" {
		t.Errorf("components %s", got)
	}
	const want = "[{0 false []} {1 true [{2 true [{3 false []}]} {4 false []}]} {5 true []}]"
	if got := fmt.Sprint(g.WeakOrder(t.Context(), []int{0})); got != want {
		t.Errorf("weak order %s", got)
	}
}

func TestACancelledWeakOrderStillCutsEveryCycle(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := graph.Graph{{1}, {2, 4}, {3}, {2, 1}, {}}
	const want = "[{0 false []} {1 true [{2 true [{3 true []}]}]} {4 false []}]"
	if got := fmt.Sprint(g.WeakOrder(ctx, []int{0})); got != want {
		t.Errorf("weak order %s", got)
	}
}
