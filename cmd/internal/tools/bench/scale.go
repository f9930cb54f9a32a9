//go:build linux

package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

// A workload is a command, with the flags for its usual size and for a large one.
type workload struct {
	name, command, usual, large string
}

const selectionOnly = " --control=false --checks=false --specialize none --finalists 2 --samples 2^20"

var workloads = []workload{
	{"search", "search --cipher salsa20" + selectionOnly, "--islands 4", "--islands 40"},
	{"sweep", "search --cipher salsa20 --strategy exhaustive --fix 1=4:4,2=6:2" + selectionOnly, "--space drt", "--space mixed"},
	{"suite", "sts --cipher chacha --params original --length 1048576", "--sequences 1000", "--sequences 10000"},
	{"eval", "eval --cipher salsa20 --params paper --first-round 4 --rounds 4", "--samples 1048576", "--samples 10485760"},
}

func (b bench) timeCommand(cores int, line string) (cost, error) {
	return timed(b.drtsearch(cpu.Active(), cores, strings.Fields(line)...))
}

// timeBoth keeps the best run on one core and on two, as they take turns. Short commands are noisier, and get more turns.
func (b bench) timeBoth(line string) (one, two cost, err error) {
	const leastTurns, mostTurns, patience = 2, 7, 20.0
	var fastest [2]cost
	for turn, spent := 0, 0.0; turn < b.rounds(leastTurns) || turn < b.rounds(mostTurns) && spent < patience; turn++ {
		for i := range fastest {
			c, err := b.timeCommand(i+1, line)
			if err != nil {
				return cost{}, cost{}, err
			}
			if spent += c.seconds; turn == 0 || c.seconds < fastest[i].seconds {
				fastest[i] = c
			}
		}
	}
	return fastest[0], fastest[1], nil
}

func (c cost) cells() []string {
	return []string{fmt.Sprintf("%.1f", c.seconds), fmt.Sprintf("%.0f", c.megabytes)}
}

func (b bench) scale() (render.Document, error) {
	cores := render.Table{Columns: slices.Concat(render.Left("work"), render.Right("one core, s", "two cores, s", "ratio"))}
	sizes := render.Table{Columns: slices.Concat(
		render.Left("work", "usual"), render.Right("s", "MB"), render.Left("large"), render.Right("s", "MB"))}
	var commands render.Document
	for _, w := range workloads {
		one, two, err := b.timeBoth(w.command + " " + w.usual)
		if err != nil {
			return nil, err
		}
		cores.Add(w.name, one.cells()[0], two.cells()[0], ratio(one.seconds, two.seconds))
		commands = append(commands, render.Command("drtsearch "+w.command))
		if b.quick {
			continue
		}
		large, err := b.timeCommand(2, w.command+" "+w.large)
		if err != nil {
			return nil, err
		}
		sizes.Add(slices.Concat([]string{w.name, w.usual}, two.cells(), []string{w.large}, large.cells())...)
	}
	if b.quick {
		return b.withMachine(cores)
	}
	machine, err := b.machine()
	return slices.Concat(render.Document{cores, sizes}, machine, render.Document{render.Paragraph("The commands, without their size:")}, commands), err
}

// searches runs the default search of each cipher, and two attacks.
func (b bench) searches() (render.Document, error) {
	var lines []string
	for _, c := range ciphers.All() {
		lines = append(lines, "--cipher "+c.Name)
	}
	return b.timeEach(append(lines, "attack --cipher salsa20", "attack --cipher chacha"))
}

// timeEach runs each command line once on two cores.
func (b bench) timeEach(lines []string) (render.Document, error) {
	table := render.Table{Columns: slices.Concat(render.Left("command"), render.Right("s", "MB"))}
	for _, line := range lines {
		took, err := b.timeCommand(2, line)
		if err != nil {
			return nil, err
		}
		table.Add(append([]string{"drtsearch " + line}, took.cells()...)...)
	}
	return b.withMachine(table)
}
