"""The methods that turn a model into a schedule and a bound."""
