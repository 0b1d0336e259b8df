"""What an optimise study may buy, where and at what price, and the plan that it gives back."""
