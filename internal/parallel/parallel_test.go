package parallel

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestMapKeepsOrder(t *testing.T) {
	got, err := Map(t.Context(), 3, []int{1, 2, 3, 4, 5}, func(x int) (int, error) { return x * x, nil })
	if err != nil || !slices.Equal(got, []int{1, 4, 9, 16, 25}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestForStopsAtTheFirstError(t *testing.T) {
	failure, calls := errors.New("failure"), 0
	err := For(t.Context(), 1, 10, func(int) error { calls++; return failure })
	if !errors.Is(err, failure) || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if got := fmt.Sprint(recover()); !strings.Contains(got, "broken task") || !strings.Contains(got, "parallel_test.go") {
			t.Errorf("recovered %s", got)
		}
	}()
	t.Error("For returned", For(t.Context(), 2, 5, func(int) error { panic("broken task") }))
}
