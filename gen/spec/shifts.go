package spec

import "github.com/drtsearch/drtsearch/drt"

// The rows that a shift table has for each site. The strides and the mask serve
// the inverse, as in [drt.Op.Invert].
const (
	RowLeft     = 0
	RowRight    = 1
	RowStride   = 2 // Strides rows: left + right, doubled from row to row
	RowDownward = RowStride + Strides
	RowsPerSite = RowDownward + 1

	// Strides is enough for the shortest period: 2, 4, 8 and 16.
	Strides = 4
)

// ShiftTable returns the table from which parametric kernels read their
// operators. A row repeats its number, because AVX2 has no broadcast operand.
func ShiftTable(ops []drt.Op) [][8]uint32 {
	table := make([][8]uint32, 0, len(ops)*RowsPerSite)
	row := func(n uint32) { table = append(table, [8]uint32{n, n, n, n, n, n, n, n}) }
	for _, op := range ops {
		left, right := uint32(op.Left()), uint32(op.Right())
		row(left)
		row(right)
		downward := uint32(1)<<right - 1
		for i := range Strides {
			stride := (left + right) << i
			row(stride)
			downward |= downward << stride
		}
		row(downward)
	}
	return table
}
