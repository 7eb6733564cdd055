// Package graph orders the nodes of directed graphs. Nodes are numbered from
// 0, and every result depends only on the order in which edges are listed.
package graph

import (
	"context"
	"math"
	"slices"
)

// A Graph lists the successors of each node.
type Graph [][]int

// Components returns the strongly connected components, each before those that
// it has edges to, and each with its nodes in the order of discovery.
func (g Graph) Components() [][]int {
	roots := make([]int, len(g))
	for i := range roots {
		roots[i] = i
	}
	return g.ComponentsFrom(roots)
}

// ComponentsFrom is like Components for the nodes that the roots reach.
func (g Graph) ComponentsFrom(roots []int) [][]int { return newSearch(g).components(roots) }

// A search finds components (Tarjan, 1972).
type search struct {
	graph  Graph
	number []int // of each node: unseen, finished, or its place on the stack from 1
	stack  []int
	found  [][]int
}

const unseen, finished = 0, math.MaxInt

func newSearch(g Graph) *search { return &search{graph: g, number: make([]int, len(g))} }

// components finishes the unseen nodes that the roots reach.
func (s *search) components(roots []int) [][]int {
	s.found = nil
	for _, n := range roots {
		if s.number[n] == unseen {
			s.visit(n)
		}
	}
	slices.Reverse(s.found)
	return s.found
}

// visit returns the lowest number that n reaches.
func (s *search) visit(n int) (low int) {
	depth := len(s.stack)
	s.stack = append(s.stack, n)
	s.number[n], low = depth+1, depth+1
	for _, next := range s.graph[n] {
		reached := s.number[next]
		if reached == unseen {
			reached = s.visit(next)
		}
		low = min(low, reached)
	}
	if low <= depth {
		return low
	}
	s.found = append(s.found, slices.Clone(s.stack[depth:]))
	for _, m := range s.stack[depth:] {
		s.number[m] = finished
	}
	s.stack = s.stack[:depth]
	return finished
}

// An Element of a weak topological order is a node, or a cycle: a head, and
// the order of what remains of its strongly connected component without it.
type Element struct {
	Head    int
	IsCycle bool
	Body    []Element
}

// WeakOrder returns a weak topological order of the nodes that the roots reach
// (Bourdoncle, 1993). Every cycle of g passes through the head of an Element.
// A node with an edge to itself must be a head anyway, so it is preferred.
//
// It takes a search of the graph for each level of nesting. Once ctx has ended,
// it makes a head of every node of the cycles that are left.
func (g Graph) WeakOrder(ctx context.Context, roots []int) []Element {
	return newSearch(g).weakOrder(ctx, roots)
}

func (s *search) weakOrder(ctx context.Context, roots []int) []Element {
	var order []Element
	for _, nodes := range s.components(roots) {
		at := slices.IndexFunc(nodes, func(n int) bool { return slices.Contains(s.graph[n], n) })
		e := Element{Head: nodes[max(at, 0)], IsCycle: at >= 0 || len(nodes) > 1}
		switch {
		case len(nodes) == 1:
		case ctx.Err() != nil:
			e = nest(nodes)
		default:
			// All else that these lead to is finished, so the search stays among them.
			for _, n := range nodes {
				s.number[n] = unseen
			}
			s.number[e.Head] = finished
			e.Body = s.weakOrder(ctx, s.graph[e.Head])
		}
		order = append(order, e)
	}
	return order
}

// nest returns the cycle in which each node is the head of all that follow it.
func nest(nodes []int) Element {
	var inner []Element
	for _, n := range slices.Backward(nodes) {
		inner = []Element{{Head: n, IsCycle: true, Body: inner}}
	}
	return inner[0]
}
