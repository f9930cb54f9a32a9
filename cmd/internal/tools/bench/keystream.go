//go:build linux

package main

import (
	"fmt"
	"os/exec"
	"strconv"
	"time"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

// keystream times the whole command, writing ChaCha to /dev/null, beside OpenSSL's bare loop.
func (b bench) keystream() (render.Document, error) {
	const size = 1 << 33
	command := func(bytes int) *exec.Cmd {
		return exec.Command(b.program, "keystream", "--cipher", "chacha", "--bytes", strconv.Itoa(bytes),
			"--key", fmt.Sprintf("%x", counting(32)), "--iv", fmt.Sprintf("%x", counting(8)))
	}
	first, err := command(64).Output()
	if err != nil {
		return nil, err
	}
	cb := cipherBench{bench: b, versions: map[string]string{}}
	if cb.driver, err = b.buildDriver(); err != nil {
		return nil, err
	}
	// The peer's turns last as long as ours, since the best of shorter ones would flatter it.
	var took cost
	rates, err := best(b.rounds(5), func() (_ float64, err error) {
		took, err = timed(command(size)) // With no Stdout set, it gets /dev/null.
		return size / took.seconds, err
	}, func() (float64, error) {
		return cb.driverTrial("OpenSSL", "chacha", cpu.Active(), time.Duration(took.seconds*float64(time.Second)), first)()
	})
	if err != nil {
		return nil, err
	}
	table := render.Table{Columns: render.Right("drtsearch keystream, GB/s", "OpenSSL, GB/s", "ratio")}
	table.Add(gigabytes(rates[0]), gigabytes(rates[1]), ratio(rates[0], rates[1]))
	return b.withMachine(table)
}
