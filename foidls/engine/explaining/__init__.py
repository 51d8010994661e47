"""From the reasons of the fixpoint back to the sentences, bindings and facts of the problem."""
