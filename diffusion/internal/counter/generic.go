package counter

import "unsafe"

// pairs is a word of a batch, two lanes to a number. Which of them is the upper half makes no difference.
type pairs = [laneCount / 2]uint64

func asPairs(rows [][laneCount]uint32) []pairs {
	return unsafe.Slice((*pairs)(unsafe.Pointer(unsafe.SliceData(rows))), len(rows))
}

func carrySave(a, b, c uint64) (sum, carry uint64) {
	differ := b ^ c
	return a ^ differ, b ^ differ&(a^b)
}

func addGeneric(planes []Planes, a, b [][laneCount]uint32) {
	words, x, y := len(planes), asPairs(a), asPairs(b)
	for word := range planes {
		p := (*[planeCount]pairs)(asPairs(planes[word][:]))
		// Four batches at a time go into the two lowest planes, and their carries then into the others.
		var fours [Batches / 4]pairs
		for i := range fours {
			at := 4*i*words + word
			x0, x1, x2, x3, carries := &x[at], &x[at+words], &x[at+2*words], &x[at+3*words], &fours[i]
			y0, y1, y2, y3 := &y[at], &y[at+words], &y[at+2*words], &y[at+3*words]
			for j := range carries {
				ones, first := carrySave(p[0][j], x0[j]^y0[j], x1[j]^y1[j])
				ones, second := carrySave(ones, x2[j]^y2[j], x3[j]^y3[j])
				p[0][j] = ones
				p[1][j], carries[j] = carrySave(p[1][j], first, second)
			}
		}
		for j := range p[0] {
			sum, first := carrySave(p[2][j], fours[0][j], fours[1][j])
			sum, second := carrySave(sum, fours[2][j], fours[3][j])
			var carry uint64
			p[2][j] = sum
			p[3][j], carry = carrySave(p[3][j], first, second)
			p[4][j], carry = p[4][j]^carry, p[4][j]&carry
			p[5][j], carry = p[5][j]^carry, p[5][j]&carry
			p[6][j], carry = p[6][j]^carry, p[6][j]&carry
			p[7][j] ^= carry
		}
	}
}

// swap exchanges the masked bits of high with those so far above them in low.
func swap(low, high uint64, distance int, mask uint64) (uint64, uint64) {
	differ := (low>>distance ^ high) & mask
	return low ^ differ<<distance, high ^ differ
}

func drainGeneric(totals []uint64, planes []Planes) {
	const bitMask, pairMask, nibbleMask, byteMask = 0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f, 0x00ff00ff00ff00ff
	for word := range planes {
		p := (*[planeCount]pairs)(asPairs(planes[word][:]))
		// Entry b has 16-bit counts of bit b: in the even bytes, and in the odd.
		var sums [8][2]uint64
		for j := range p[0] {
			// After these swaps, each byte of r[b] is the count of bit b of that byte.
			r0, r1 := swap(p[0][j], p[1][j], 1, bitMask)
			r2, r3 := swap(p[2][j], p[3][j], 1, bitMask)
			r0, r2 = swap(r0, r2, 2, pairMask)
			r1, r3 = swap(r1, r3, 2, pairMask)
			r4, r5 := swap(p[4][j], p[5][j], 1, bitMask)
			r6, r7 := swap(p[6][j], p[7][j], 1, bitMask)
			r4, r6 = swap(r4, r6, 2, pairMask)
			r5, r7 = swap(r5, r7, 2, pairMask)
			add := func(bit int, low, high uint64) {
				low, high = swap(low, high, 4, nibbleMask)
				sums[bit][0] += low & byteMask
				sums[bit][1] += low >> 8 & byteMask
				sums[bit+4][0] += high & byteMask
				sums[bit+4][1] += high >> 8 & byteMask
			}
			add(0, r0, r4)
			add(1, r1, r5)
			add(2, r2, r6)
			add(3, r3, r7)
		}
		total := (*[32]uint64)(totals[32*word:])
		for bit, sum := range &sums {
			even, odd := sum[0]+sum[0]>>32, sum[1]+sum[1]>>32
			total[bit] += even & 0xffff
			total[bit+8] += odd & 0xffff
			total[bit+16] += even >> 16 & 0xffff
			total[bit+24] += odd >> 16 & 0xffff
		}
	}
	clear(planes)
}
