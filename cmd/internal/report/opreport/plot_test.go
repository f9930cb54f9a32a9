package opreport

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math/bits"
	"testing"

	"github.com/drtsearch/drtsearch/drt"
)

func operatorsOf(t *testing.T, w drt.Width, text string) []drt.Op {
	t.Helper()
	ops, err := drt.ParseList(w, text)
	if err != nil {
		t.Fatal(err)
	}
	return ops
}

func TestGraphHoldsEveryByte(t *testing.T) {
	points := graphPoints(operatorsOf(t, 8, "3:1")[0])
	if len(points) != 256 {
		t.Fatalf("%d points, want 256", len(points))
	}
	for i, point := range points {
		if x := uint8(i); point.X != float64(x) || point.Y != float64(x<<3^x>>1) {
			t.Errorf("point %d is %v", i, point)
		}
	}
}

func TestSampledGraphVariesEveryBit(t *testing.T) {
	var varied uint32
	for _, point := range graphPoints(operatorsOf(t, 32, "r20")[0]) {
		x := uint32(point.X)
		varied |= x
		if point.Y != float64(bits.RotateLeft32(x, 20)) {
			t.Fatalf("%v is not on the graph", point)
		}
	}
	if varied != 1<<32-1 {
		t.Errorf("the sample sets only the bits %#x", varied)
	}
}

func TestOperatorPlotsDecode(t *testing.T) {
	ops := operatorsOf(t, 8, "r2,2:2")
	data, err := Plot(ops, "graph.PNG")
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	if size := picture.Bounds().Size(); size.X <= size.Y {
		t.Errorf("two panels side by side measure %v", size)
	}
	if data, err = Plot(ops, "graph.svg"); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Paths []struct{} `xml:"g>path"`
	}
	if err := xml.Unmarshal(data, &svg); err != nil || len(svg.Paths) < 2*256 {
		t.Errorf("the SVG has %d paths (%v), want a dot for each byte in each panel", len(svg.Paths), err)
	}
}
