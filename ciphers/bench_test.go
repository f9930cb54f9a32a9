package ciphers

import (
	"testing"

	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/cpu/cputest"
	"github.com/drtsearch/drtsearch/internal/must"
)

// BenchmarkStream encrypts 16 KiB at a time.
func BenchmarkStream(b *testing.B) {
	buffer := make([]byte, 16<<10)
	for _, c := range All() {
		key, iv := make([]byte, c.KeySizes[0]), make([]byte, c.IVSizes[0])
		run := func(name string, open func() (*Stream, error)) {
			b.Run(c.Name+"/"+name, func(b *testing.B) {
				cputest.Each(b, func(b *testing.B) {
					s := must.Get(open())
					b.SetBytes(int64(len(buffer)))
					for b.Loop() {
						s.XORKeyStream(buffer, buffer)
					}
				})
			})
		}
		for _, set := range c.Named() {
			run(set.Name, func() (*Stream, error) { return c.NewStream(set.Params, key, iv, 0) })
		}
		run("parametric", func() (*Stream, error) {
			return c.newStream(c.code.Parametric, cpu.Active(), c.example(), key, iv, 0)
		})
	}
}

// BenchmarkForm runs 128 flips of 1,024 samples through 4 rounds.
func BenchmarkForm(b *testing.B) {
	const batches = 8
	for _, c := range All() {
		for _, f := range c.Forms {
			b.Run(c.Name+"/"+f.Name, func(b *testing.B) {
				k, flip := must.Get(f.Kernel(c.example(), 4)), make([]uint32, len(f.Inputs))
				src, dst := randomLanes(1, batches*len(f.Inputs)), make([]Lanes, batches*f.Outputs)
				cputest.Each(b, func(b *testing.B) {
					for b.Loop() {
						for range 128 * 1024 / (batches * LaneCount) {
							k.Apply(dst, src, flip)
						}
					}
				})
			})
		}
	}
}
