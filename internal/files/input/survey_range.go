package input

// SurveyRange is Survey for the inputs from index from up to index to. It spares a process
// that reads only a few of many inputs the system calls for the others.
func (s *Set) SurveyRange(from, to int) error {
	some := Set{options: s.options, inputs: s.inputs[from:to]}
	return some.Survey()
}
