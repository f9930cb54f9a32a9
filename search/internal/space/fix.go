package space

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/drt"
)

func parseFix(text string, sites int, width drt.Width) (map[int]drt.Op, error) {
	fixed := map[int]drt.Op{}
	if strings.TrimSpace(text) == "" {
		return fixed, nil
	}
	fields, numbered := strings.Split(text, ","), strings.Contains(text, "=")
	if !numbered && len(fields) != sites {
		return nil, fmt.Errorf("write SITE=OPERATOR, as in 1=4:4,3=r13, or all %d sites with * for the free ones", sites)
	}
	for site, field := range fields {
		if numbered {
			number, operator, _ := strings.Cut(field, "=")
			n, err := strconv.Atoi(strings.TrimSpace(number))
			if err != nil || n < 1 || n > sites {
				return nil, fmt.Errorf("%.40q names no site: write SITE=OPERATOR with a site from 1 to %d", field, sites)
			}
			site, field = n-1, operator
		} else if free := strings.TrimSpace(field); free == "*" || free == "_" {
			continue
		}
		if _, twice := fixed[site]; twice {
			return nil, fmt.Errorf("site %d is named twice", site+1)
		}
		op, err := drt.Parse(width, field)
		if err != nil {
			return nil, err
		}
		fixed[site] = op
	}
	return fixed, nil
}
