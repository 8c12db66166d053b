"""From the times that users write to exact ticks."""
