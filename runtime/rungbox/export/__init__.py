"""What an engineer needs to enter a project into FPWIN GR7."""
