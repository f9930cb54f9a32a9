package counter

func carrySave(a, b, c uint32) (sum, carry uint32) {
	return a ^ b ^ c, a&b | (a^b)&c
}

func addGeneric(planes []Planes, a, b [][laneCount]uint32) {
	words := len(planes)
	for word := range planes {
		p := &planes[word]
		// Each pass absorbs pairs of rows into one plane and leaves half as many rows of carries.
		var rows [Batches / 2][laneCount]uint32
		for i := range rows {
			x, y := 2*i*words+word, (2*i+1)*words+word
			ax, bx, ay, by, row := &a[x], &b[x], &a[y], &b[y], &rows[i]
			for lane := range laneCount {
				p[0][lane], row[lane] = carrySave(p[0][lane], ax[lane]^bx[lane], ay[lane]^by[lane])
			}
		}
		level := 1
		for n := len(rows) / 2; n > 0; n, level = n/2, level+1 {
			for i := range n {
				plane, x, y, row := &p[level], &rows[2*i], &rows[2*i+1], &rows[i]
				for lane := range laneCount {
					plane[lane], row[lane] = carrySave(plane[lane], x[lane], y[lane])
				}
			}
		}
		for ; level < planeCount; level++ {
			for lane, carry := range &rows[0] {
				p[level][lane], rows[0][lane] = p[level][lane]^carry, p[level][lane]&carry
			}
		}
	}
}

// spreadBits[x] has bit i of x in the lowest bit of byte i.
var spreadBits = func() (table [256]uint64) {
	for x := range table {
		for bit := range 8 {
			table[x] |= uint64(x>>bit&1) << (8 * bit)
		}
	}
	return table
}()

func drainGeneric(totals []uint64, planes []Planes) {
	for word := range planes {
		for level := range planes[word] {
			var sums [4]uint64
			for _, x := range &planes[word][level] {
				sums[0] += spreadBits[byte(x)]
				sums[1] += spreadBits[byte(x>>8)]
				sums[2] += spreadBits[byte(x>>16)]
				sums[3] += spreadBits[byte(x>>24)]
			}
			if sums == [4]uint64{} {
				continue
			}
			for bit := range 32 {
				totals[32*word+bit] += (sums[bit/8] >> (bit % 8 * 8) & 0xff) << level
			}
		}
	}
	clear(planes)
}
