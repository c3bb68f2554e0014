"""One step of motion: rigid bodies, contact, impact, flow, and their sensitivities."""
