package eval

import (
	"math"
	"reflect"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/memo/memotest"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/search/internal/searchtest"
)

func TestSlicesOfRowsJoinToTheWholeMeasurement(t *testing.T) {
	cipher, params := searchtest.CipherAndSet("chacha", "original")
	request := Request{Cipher: cipher, Forms: cipher.Forms, Sets: []ciphers.Params{params}, FirstRound: 2, LastRound: 2, Samples: 1000}
	task := must.Get(request.Plan(t.Context(), 1))[0]
	want := must.Get(task.experiment.Measure(t.Context(), 1000, 1))
	for _, task.rowsPerUnit = range []int{deepRows, 50} {
		var m memotest.Memory
		for _, pass := range []string{"counted", "stored"} {
			done := 0.0
			got := must.Get(Counter{m.Store, "", func(_ string, cost float64) { done += cost }}.Measure(t.Context(), task, 1))
			if !reflect.DeepEqual(got, want) || math.Abs(done-task.UnitCost()*float64(task.Units())) > 1e-6 {
				t.Errorf("%d rows a unit, %s: progress %v, and\ngot %+v\nwant %+v", task.rowsPerUnit, pass, done, got, want)
			}
		}
	}
}
