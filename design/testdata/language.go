// Package language uses every part of Go that the reader supports.
package language

import mb "math/bits"

const Rounds = 9

type (
	W    uint16
	step struct {
		from, to int
		by       uint
	}
)

const (
	first = iota + 3
	second
	width = 16
)

var (
	steps   = []step{{0, 1, first}, {by: second, to: 2, from: 1}, 3: {3, 0, 11}}
	squares = makeSquares()
	name    = "expand"
	offsets [3]int8
)

func init() { offsets[1], offsets[2] = -100, 127 }

func makeSquares() (table [8]W) {
	for i := range table {
		table[i] = W(i*i) * 0x4001
	}
	return
}

func fibonacci(n int) int {
	if n < 2 {
		return n
	}
	return fibonacci(n-1) + fibonacci(n-2)
}

func rotr(v W, n uint) W { return v>>(n&(width-1)) | v<<(-n&(width-1)) }

func swapped(pair [2]W) ([2]W, bool) {
	pair[0], pair[1] = pair[1], pair[0]
	return pair, true
}

func Round(x *[4]W, r int) {
	old := *x
	mix := func(to *W, from W) { *to += from ^ old[3] }
	for i, s := range steps {
		if i == 2 {
			continue
		}
		mix(&x[s.to], rotr(x[s.from], s.by))
	}
	if pair, ok := swapped([2]W{x[0], x[1]}); ok && (r > 2 || r == 0) {
		copy(x[2:], pair[:1])
	} else if r != 1 {
		copy(x[1:], x[:])
	}
	switch k := fibonacci(r); {
	case k > 8:
		x[0] ^= W(name[r%len(name)])
		fallthrough
	case k == 2, k == 3:
		x[1] = x[1] ^ x[2]<<3 ^ x[0] ^ x[2]>>5
	default:
		x[2]--
		if r == 1 {
			break
		}
		x[2] &^= squares[r]
	}
	var later []func() W
	later = make([]func() W, 2)
outer:
	for i := 0; ; i++ {
		for j := range 3 {
			switch j {
			case 1:
				continue outer
			case 0:
				if i == 2 {
					break outer
				}
			}
			later[i] = func() W { return x[i] * W(i+3) }
		}
	}
	x[3] += later[0]() - later[1]()
	small := offsets[r%3] + offsets[2]
	x[0] += W(small>>1) + W(small/3) + W(small%5) + W(uint8(small)/7) + W(max(r, 4)-min(r, 2, 7))
	x[1] = W(mb.RotateLeft16(uint16(x[1]), r*5)) + W(mb.RotateLeft16(0x1234, r))
	p := &step{to: 3}
	p.to -= r % 2
	x[p.to] = (x[p.to] << 4) + (x[p.to] >> 12)
}
