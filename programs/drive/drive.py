class Drive:
    """What the table in drive.csv cannot say: a trip, its reset, and a running time."""

    def __init__(self):
        self.jammed = False  # an item, which a scenario can set
        self._seconds = 0.0

    def written(self, registers, name):
        if name == "Reset" and registers["Reset"]:
            if self.jammed:
                raise ValueError("the motor is still jammed")
            registers["Tripped"] = False
        registers["Enabled"] = registers["Run"] and not registers["Tripped"]

    def step(self, registers, seconds):
        if registers["Running"]:
            self._seconds += seconds
            registers["Seconds"] = int(self._seconds)
            if self.jammed:
                registers["Tripped"], registers["Enabled"] = True, False
