"""The public functions. Each checks its arguments, and joins the layers below."""
