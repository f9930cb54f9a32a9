package main

import (
	"fmt"
	"strings"
)

// goSource is the plain Go back end of a butterfly.
type goSource struct {
	strings.Builder
	values value
}

func (g *goSource) define(expression string) value {
	g.values++
	fmt.Fprintf(g, "v%d := %s\n", g.values, expression)
	return g.values
}

func (g *goSource) addScaled(a, b value, c float32) value {
	switch c {
	case 1:
		return g.define(fmt.Sprintf("v%d + v%d", a, b))
	case -1:
		return g.define(fmt.Sprintf("v%d - v%d", a, b))
	}
	return g.define(fmt.Sprintf("v%d + v%d*%v", a, b, c))
}

func goButterflies(radices []int) string {
	var g goSource
	g.WriteString("// butterflies transform, in every lane, the vectors that lie stride apart.\n")
	g.WriteString("var butterflies = [maxRadix + 1]func(data []vector, stride int){\n")
	for _, radix := range radices {
		fmt.Fprintf(&g, "%d: butterfly%[1]d,\n", radix)
	}
	g.WriteString("}\n\n")
	for _, radix := range radices {
		g.values = 0
		fmt.Fprintf(&g, "func butterfly%d(data []vector, stride int) {\n", radix)
		for j := range radix {
			fmt.Fprintf(&g, "x%d := &data[%[1]d*stride]\n", j)
		}
		g.WriteString("for l := range lanes {\n")
		butterfly{&g}.dft(radix, func(j int) number {
			return newNumber(g.define(fmt.Sprintf("x%d.re[l]", j)), g.define(fmt.Sprintf("x%d.im[l]", j)))
		}, func(k int, z number) {
			fmt.Fprintf(&g, "x%d.re[l], x%[1]d.im[l] = v%d, v%d\n", k, z.re.value, z.im.value)
		})
		g.WriteString("}\n}\n\n")
	}
	return g.String()
}
