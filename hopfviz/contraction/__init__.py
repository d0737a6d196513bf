"""How a one-dimensional tensor network is contracted fast. It knows no physics.

``network`` is the form in which a network is stated, and ``engine.contract`` evaluates it.
``windows.average`` states and evaluates the commonest one: MPOs between two rows of tensors.
``cost`` prices each way of doing so. Nothing is truncated.
"""
