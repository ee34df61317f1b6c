"""The model, its text form, and the algebra that every analysis shares."""
