package sts

import (
	"math"

	"github.com/drtsearch/drtsearch/sts/internal/count"
	"github.com/drtsearch/drtsearch/sts/internal/tail"
)

const minUniversalWidth = 6

// universalLaws has a row for each block width from 6 bits on: the mean and
// variance of a block's term as STS 2.1.2 has them, and Coron and Naccache's d and e.
var universalLaws = [...]struct{ mean, variance, d, e float64 }{
	{5.2177052, 2.954, 0.3489769, 0.3941338},
	{6.1962507, 3.125, 0.3631815, 0.3813210},
	{7.1836656, 3.238, 0.3732189, 0.3730195},
	{8.1764248, 3.311, 0.3800637, 0.3677118},
	{9.1723243, 3.356, 0.3845867, 0.3643695},
	{10.170032, 3.384, 0.3874942, 0.3622979},
	{11.168765, 3.401, 0.3893189, 0.3610336},
	{12.168070, 3.410, 0.3904405, 0.3602731},
	{13.167693, 3.416, 0.3911178, 0.3598216},
	{14.167488, 3.419, 0.3915202, 0.3595571},
	{15.167379, 3.421, 0.3917561, 0.3594040},
}

// universalLength is the shortest sequence for blocks of the given width.
func universalLength(width int) int { return 1010 * width << width }

// designUniversal follows SP 800-22, 2.9.
func designUniversal(_ Config, n int) design {
	width := minUniversalWidth
	for width < 16 && n >= universalLength(width+1) {
		width++
	}
	law, skip := universalLaws[width-minUniversalWidth], 10<<width
	l, k := float64(width), float64(n/width-skip)
	d := design{minLength: universalLength(minUniversalWidth), needs: "64640 blocks of 6 bits", corrects: true}
	d.build = func(w *workspace) (func(), scorer) {
		gaps, sum := count.NewGaps(width), 0.0
		measure := func() { sum = gaps.SumLogs(w.bits, skip) }
		return measure, func(results []Result, corrected bool) {
			// The factor c allows for the dependence between the terms.
			c := 0.7 - 0.8/l + (4+32/l)*math.Pow(k, -3/l)/15
			if corrected {
				c = math.Sqrt(law.d + math.Ldexp(law.e, width)/k)
			}
			results[0] = resultOf(tail.Normal((sum/k - law.mean) / (c * math.Sqrt(law.variance/k))))
		}
	}
	return d
}
