package reduce

// Repeated keeps only the groups of several records: all their records, or one for each if the reducer is unique or counts.
// A count must have been made with [Counting.ByEqualKeys].
func Repeated(r Reducer, isMerge bool) Reducer {
	if len(r.End.Folds) > 0 {
		r.End.Folds = []*Fold{r.End.Folds[0].endingOnly(hasSeveral)}
		return r
	}
	groups, isUnique := equalKeys(r.origin), r.Runs.Order.Unique()
	// Equal keys are neighbours already. Identical lines need not be, in a locale that takes different ones for equal.
	if groups.order != nil && (isUnique || !groups.isByKeys && !isMerge) {
		r.sortBy(groups.order)
	}
	of := r.groupBy(groups)
	if !isUnique {
		r.End = r.End.then(&Fold{Of: of, Each: appendFromSecond})
		return r
	}
	r.End = r.End.then(Fold{Of: of, End: appendRecord}.endingOnly(hasSeveral))
	r.addEarlyFold(firstAndLast(of))
	return r
}

func hasSeveral(g *Group) bool { return g.Size > 1 }

// appendFromSecond holds a group's first record back until there is a second.
func appendFromSecond(dst []byte, g *Group, record []byte) []byte {
	switch g.Members {
	case 1:
		return dst
	case 2:
		dst = append(dst, g.Record...)
	}
	return append(dst, record...)
}

// firstAndLast keeps enough of each group to show that it has several records, and either one that may stand for it.
func firstAndLast(of Records) *Fold {
	each := func(dst []byte, g *Group, record []byte) []byte {
		if g.Members == 1 {
			dst = append(dst, record...)
		}
		return takeOver(dst, g, record)
	}
	return Fold{Of: of, Each: each, End: appendRecord}.endingOnly(hasSeveral)
}
