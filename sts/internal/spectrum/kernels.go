package spectrum

import (
	"math"
	"sync"
	"unsafe"
)

//go:generate go run ./asm -out kernels_amd64.s

const (
	lanes    = 16
	maxRadix = 16
)

// A vector holds one complex number from each of 16 independent transforms.
type vector struct{ re, im [lanes]float32 }

// A row names the two outputs of a column transform, k and -k, that give row k.
type row struct{ place, mirror uint32 }

// A tally sums up, for each lane, the excess of squared magnitudes over a limit.
type tally struct {
	minusLimit [lanes]float32
	below      [lanes]uint32  // how many excesses are negative
	nearest    [lanes]float32 // the least absolute excess
	highest    [lanes]float32 // the greatest excess
}

// kernels are the passes of the transform on one back end, most of them indexed
// by radix. Each repeats its work count times, and count is at least 1.
type kernels struct {
	// leaf transforms consecutive groups of radix vectors.
	leaf [maxRadix + 1]func(data *vector, count int)
	// expand is leaf on ±1 input: bit l of a word is the real part of lane l,
	// and bit 16+l the imaginary part.
	expand [maxRadix + 1]func(dst *vector, bits *uint32, count int)
	// combine joins radix transforms of length count, which lie stride apart.
	combine [maxRadix + 1]func(data *vector, stride, count int, twiddles *complex64)
	// tally is combine, but adds its outputs to t and stores none.
	tally [maxRadix + 1]func(data *vector, stride, count int, twiddles *complex64, t *tally)
	// split parts the two real transforms that a complex one holds. For each row
	// it writes z + conj(mirror) and z - conj(mirror), times spread and a shift.
	split func(dst, data *vector, rows *row, spread *vector, shifts *[2]complex64, count int)
	// transpose reads 16 such pairs from each of count tiles that lie stride
	// apart, and writes each of their 32 lanes as a vector at its place.
	transpose func(dst, src *vector, stride, count int, places *uint32)
}

// byteSigns holds the bits of each byte as ±1, the least significant first.
var byteSigns = func() (table [256][8]float32) {
	for b := range table {
		for i := range 8 {
			table[b][i] = float32(b>>i&1*2 - 1)
		}
	}
	return table
}()

// spareVectors holds scratch that would escape to the heap on every call.
var spareVectors = sync.Pool{New: func() any { return new([maxRadix]vector) }}

var kernelsGeneric = func() kernels {
	k := kernels{split: splitGeneric, transpose: transposeGeneric}
	for radix, butterfly := range butterflies {
		k.leaf[radix] = func(data *vector, count int) {
			for rest := unsafe.Slice(data, radix*count); len(rest) > 0; rest = rest[radix:] {
				butterfly(rest, 1)
			}
		}
		k.expand[radix] = func(dst *vector, bits *uint32, count int) {
			vectors := unsafe.Slice(dst, radix*count)
			for i, word := range unsafe.Slice(bits, radix*count) {
				v := &vectors[i]
				*(*[8]float32)(v.re[:]), *(*[8]float32)(v.re[8:]) = byteSigns[byte(word)], byteSigns[byte(word>>8)]
				*(*[8]float32)(v.im[:]), *(*[8]float32)(v.im[8:]) = byteSigns[byte(word>>16)], byteSigns[word>>24]
			}
			k.leaf[radix](dst, count)
		}
		k.combine[radix] = func(data *vector, stride, count int, twiddles *complex64) {
			vectors, factors := unsafe.Slice(data, (radix-1)*stride+count), unsafe.Slice(twiddles, (radix-1)*count)
			for i := range count {
				for j, w := range factors[i*(radix-1):][:radix-1] {
					v := &vectors[i+(j+1)*stride]
					v.setProduct(v, w)
				}
				butterfly(vectors[i:], stride)
			}
		}
		k.tally[radix] = func(data *vector, stride, count int, twiddles *complex64, t *tally) {
			vectors, factors := unsafe.Slice(data, (radix-1)*stride+count), unsafe.Slice(twiddles, (radix-1)*count)
			scratch := spareVectors.Get().(*[maxRadix]vector)
			defer spareVectors.Put(scratch)
			outputs := scratch[:radix]
			for i := range count {
				outputs[0] = vectors[i]
				for j, w := range factors[i*(radix-1):][:radix-1] {
					outputs[j+1].setProduct(&vectors[i+(j+1)*stride], w)
				}
				butterfly(outputs, 1)
				t.add(outputs)
			}
		}
	}
	return k
}()

// times multiplies in float32. Go's own complex64 product goes through float64.
func times(re, im, wr, wi float32) (float32, float32) { return re*wr - im*wi, re*wi + im*wr }

func (v *vector) setProduct(x *vector, w complex64) {
	for l := range lanes {
		v.re[l], v.im[l] = times(x.re[l], x.im[l], real(w), imag(w))
	}
}

func (t *tally) reset(limit float32) {
	for l := range lanes {
		t.minusLimit[l], t.below[l], t.nearest[l], t.highest[l] = -limit, 0, math.MaxFloat32, -limit
	}
}

func (t *tally) add(outputs []vector) {
	for i := range outputs {
		v := &outputs[i]
		for l := range lanes {
			excess := t.minusLimit[l] + v.re[l]*v.re[l] + v.im[l]*v.im[l]
			pattern := math.Float32bits(excess)
			t.below[l] += pattern >> 31
			if distance := math.Float32frombits(pattern & math.MaxInt32); distance < t.nearest[l] {
				t.nearest[l] = distance
			}
			if excess > t.highest[l] {
				t.highest[l] = excess
			}
		}
	}
}

func splitGeneric(dst, data *vector, rows *row, spread *vector, shifts *[2]complex64, count int) {
	out, spreads, factors := unsafe.Slice(dst, 2*count), unsafe.Slice(spread, count), unsafe.Slice(shifts, count)
	for i, r := range unsafe.Slice(rows, count) {
		z, mirror, w, sum, difference := data.plus(r.place), data.plus(r.mirror), &spreads[i], &out[2*i], &out[2*i+1]
		sum.setProduct(w, factors[i][0])
		difference.setProduct(w, factors[i][1])
		for l := range lanes {
			sum.re[l], sum.im[l] = times(z.re[l]+mirror.re[l], z.im[l]-mirror.im[l], sum.re[l], sum.im[l])
			difference.re[l], difference.im[l] = times(z.re[l]-mirror.re[l], z.im[l]+mirror.im[l], difference.re[l], difference.im[l])
		}
	}
}

func transposeGeneric(dst, src *vector, stride, count int, places *uint32) {
	tiles := unsafe.Slice(src, (count-1)*stride+2*lanes)
	for i, place := range unsafe.Slice(places, 2*lanes*count) {
		tile, lane, v := (*[2*lanes - 1]vector)(tiles[i/(2*lanes)*stride+i/lanes%2:]), i%lanes, dst.plus(place)
		for l := range lanes {
			v.re[l], v.im[l] = tile[2*l].re[lane], tile[2*l].im[lane]
		}
	}
}

func (v *vector) plus(i uint32) *vector { return &unsafe.Slice(v, i+1)[i] }

// newVectors returns zeroed vectors that start on a cache line.
func newVectors(count int) []vector {
	const line = 64
	memory := make([]vector, count+1)
	start := unsafe.Pointer(&memory[0])
	return unsafe.Slice((*vector)(unsafe.Add(start, -uintptr(start)%line)), count)
}
