local function await(what, condition)
  assert(vim.wait(45000, condition, 50), "gave up waiting for " .. what)
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function drive()
  await("a lens", function() return #vim.lsp.codelens.get(0) > 0 end)
  vim.fn.append(vim.fn.search("=> Selected(c)"), "    Selected(m2).")
  vim.cmd("silent write")
  await("an error", function() return #errors() > 0 end)
  for _, found in ipairs(errors()) do
    local text = vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col)
    io.stdout:write("[", text, "] ", found.message, "\n")
  end
end

-- Only once Neovim has started does it attach servers.
vim.schedule(function()
  local ok, failure = pcall(drive)
  if not ok then io.stderr:write(failure, "\n") end
  vim.cmd(ok and "qall!" or "cquit")
end)
