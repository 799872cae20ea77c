import asyncio

from theseus_core.server import kernels


def test_a_kernel_that_fails_to_stop_holds_up_neither_the_others_nor_the_server(monkeypatch):
    stopped = []

    class Manager(kernels.SpareKernelManager):
        def list_kernel_ids(self):
            return ["gone", "stuck", "running"]

        async def shutdown_kernel(self, kernel_id, now=False, restart=False):
            if kernel_id == "gone":
                raise KeyError(kernel_id)
            await asyncio.sleep(3600 if kernel_id == "stuck" else 0)
            stopped.append(kernel_id)

    monkeypatch.setattr(kernels, "_STOP_SECONDS", 0.2)
    asyncio.run(Manager().close())
    assert stopped == ["running"]
